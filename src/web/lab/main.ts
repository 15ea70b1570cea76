// The lab's script: starts the guest, and joins it to the screen, the controls and the charts.

import { unzlibSync } from 'fflate';
import { watchForFailures } from '../../guest/failures/watch.ts';
import { GuestShell } from '../../guest/guest-shell.ts';
import { logIn, UnansweredError } from '../../guest/login.ts';
import { Machine } from '../../machine/machine.ts';
import type { MachineAssets } from '../../machine/types.ts';
import { byId, setText } from '../../report/charts/dom.ts';
import { type LabSetup, SITE_FILES } from '../manifest.ts';
import { Controls } from './controls.ts';
import { Dashboard } from './dashboard.ts';
import { History } from './history.ts';
import { connectKeyboard } from './keyboard.ts';
import { screenPainter } from './screen.ts';
import { Typist } from './typist.ts';

const KEPT_OUTPUT = 64 * 1024;
const SCREEN_EVERY_MS = 40;
const CHARTS_EVERY_MS = 150;
/** A shell reports a signal as this plus its number. */
const SIGNALLED = 128;
const HINTS = {
  usual: 'Click the screen to type. The controls type there too.',
  heldUp: 'Waiting for the prompt. If a program is in the foreground, interrupt it.',
};

async function download(name: string): Promise<Uint8Array> {
  if (location.protocol === 'file:') throw new Error('a browser runs the lab only from a web server, not from a file');
  const response = await fetch(name, { cache: 'no-cache' });
  if (!response.ok) throw new Error(`cannot load ${name}: the server answers ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

async function load(): Promise<{ setup: LabSetup; disk: Uint8Array; assets: MachineAssets }> {
  const text = async (name: string): Promise<string> => new TextDecoder().decode(await download(name));
  const [setup, disk, script, wasm, bios, vgaBios] = await Promise.all([
    text(SITE_FILES.setup),
    download(SITE_FILES.disk),
    text(SITE_FILES.script),
    download(SITE_FILES.wasm),
    download(SITE_FILES.bios),
    download(SITE_FILES.vgaBios),
  ]);
  return { setup: JSON.parse(setup) as LabSetup, disk: unzlibSync(disk), assets: { script, wasm, bios, vgaBios } };
}

function report(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  Object.assign(byId('alert'), { hidden: false, textContent: message.charAt(0).toUpperCase() + message.slice(1) });
}

/** The serial line carries schedstat and nothing else. If it is killed, it is started again. */
async function watchScheduler(machine: Machine, { toolPrefix }: LabSetup): Promise<never> {
  const shell = new GuestShell(machine.serial);
  for (;;) {
    const { output, status } = await shell.run(`${toolPrefix}schedstat -t -i 1`, { seconds: Infinity });
    // A shell that was killed too comes back with a status of 0.
    if (status > 0 && status < SIGNALLED)
      throw new Error(`the charts have stopped. ${output.trim().split('\n').at(-1)}`);
  }
}

async function runLab(): Promise<void> {
  const history = new History();
  const dashboard = new Dashboard();
  dashboard.show(history);
  const { setup, disk, assets } = await load();
  const machine = await Machine.start(assets, {
    disk,
    time: setup.time,
    keepOutput: KEPT_OUTPUT,
    onSerial: (text) => history.append(text),
    onConsole: (text) => typist.hear(text),
  });
  watchForFailures(machine);
  const typist: Typist = new Typist(machine);
  const controls = new Controls(setup, typist);
  const fast = byId<HTMLInputElement>('fast');
  let loggedIn = false;

  connectKeyboard(byId('keyboard'), byId('screen'), (key) => typist.press(key));
  byId('f1').onclick = () => typist.press('F1');
  byId('interrupt').onclick = () => typist.press(setup.interruptKey);

  const paintScreen = screenPainter(byId('screen'));
  setInterval(() => {
    machine.realTime = loggedIn && !fast.checked;
    paintScreen(machine.screen());
    setText('clock', `${machine.stopped ? 'Stopped at' : 'Guest time'} ${Math.floor(machine.seconds)} s`);
    setText('hint', typist.isHeldUp ? HINTS.heldUp : HINTS.usual);
  }, SCREEN_EVERY_MS);

  let shown = history.latest;
  setInterval(() => {
    byId<HTMLFieldSetElement>('controls').disabled = !shown || !loggedIn || machine.stopped !== undefined;
    if (history.latest && history.latest !== shown) {
      shown = history.latest;
      controls.show(shown);
      dashboard.show(history);
    }
    dashboard.showBasis(machine.seconds);
  }, CHARTS_EVERY_MS);

  // A password or a question is for the user to answer, at the screen.
  await logIn(machine).catch((error: unknown) => {
    if (!(error instanceof UnansweredError)) throw error;
  });
  loggedIn = true;
  machine.realTime = !fast.checked;
  watchScheduler(machine, setup).catch(report);
  await machine.run(Infinity);
}

byId('restart').onclick = () => location.reload();
runLab().catch(report);
