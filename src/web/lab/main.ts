// The lab's script: starts the guest, and joins it to the screen, the controls and the charts.

import { unzlibSync } from 'fflate';
import { watchForFailures } from '../../guest/failures/watch.ts';
import { logIn, UnansweredError } from '../../guest/login.ts';
import { Machine } from '../../machine/machine.ts';
import type { MachineAssets } from '../../machine/types.ts';
import { Observer } from '../../observe/observer.ts';
import { byId, setText } from '../../report/charts/dom.ts';
import { hueOf } from '../../report/share-bars.ts';
import { type LabSetup, SITE_FILES } from '../manifest.ts';
import { Cast } from './cast.ts';
import { Controls } from './controls.ts';
import { Dashboard } from './dashboard.ts';
import { findExercise } from './exercise.ts';
import { ExerciseControls } from './exercise-controls.ts';
import { groupingsFor } from './groupings.ts';
import { connectKeyboard } from './keyboard.ts';
import { followNews } from './news.ts';
import { KEPT_TICKS } from './readings.ts';
import { screenPainter } from './screen.ts';
import { Typist } from './typist.ts';

const KEPT_OUTPUT = 64 * 1024;
const SCREEN_EVERY_MS = 40;
const CHARTS_EVERY_MS = 200;
/** The system call in which a shell waits for a command. */
const READ = 3;
const HINTS = {
  usual: 'Click the screen to type.',
  heldUp: 'The controls are waiting for the prompt. If a program is in the foreground, interrupt it.',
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

function report(error: unknown): undefined {
  const message = error instanceof Error ? error.message : String(error);
  Object.assign(byId('alert'), { hidden: false, textContent: message.charAt(0).toUpperCase() + message.slice(1) });
}

/** Gets past the boot monitor and the login. A password or a question is for the user to answer, at the screen. */
async function startUp(machine: Machine): Promise<void> {
  await logIn(machine).catch((error: unknown) => {
    if (!(error instanceof UnansweredError)) throw error;
  });
}

async function runLab(): Promise<void> {
  const dashboard = new Dashboard();
  const { setup, disk, assets } = await load();
  if (setup.liveDisk) void followNews(setup.liveDisk);
  const machine = await Machine.start(assets, {
    disk,
    time: setup.time,
    segmentLimits: setup.segmentLimits,
    keepOutput: KEPT_OUTPUT,
    onConsole: (text) => typist.hear(text),
  });
  watchForFailures(machine);
  const [observer, cast] = [new Observer(machine), new Cast()];
  observer.onChange((event) => cast.hear(event));
  const typist: Typist = new Typist(machine);
  const controls = new Controls(typist);
  const fast = byId<HTMLInputElement>('fast');
  let ready = false;

  connectKeyboard(byId('keyboard'), byId('screen'), (key) => typist.press(key));
  byId('f1').onclick = () => typist.press('F1');
  byId('interrupt').onclick = () => typist.press(setup.interruptKey);

  const paintScreen = screenPainter(byId('screen'));
  setInterval(() => {
    machine.realTime = ready && !fast.checked;
    paintScreen(machine.screen());
    setText('clock', `${machine.stopped ? 'Stopped at' : 'Guest time'} ${Math.floor(machine.seconds)} s`);
    setText('hint', typist.isHeldUp ? HINTS.heldUp : HINTS.usual);
    byId<HTMLFieldSetElement>('controls').disabled = !ready || machine.stopped !== undefined;
  }, SCREEN_EVERY_MS);

  await startUp(machine);
  const exercise = setup.exercise && (await findExercise(machine, observer, cast, setup.exercise).catch(report));
  const own = setup.exercise && exercise && new ExerciseControls(setup.exercise, exercise, controls, typist);
  byId('no-exercise').hidden = Boolean(own);
  cast.begin(observer.timeline());
  ready = true;
  machine.realTime = !fast.checked;

  let shownTick = -1;
  setInterval(() => {
    const { tick } = observer;
    if (tick === shownTick) return;
    shownTick = tick;
    for (const memory of [observer, cast]) memory.forget(tick - KEPT_TICKS);
    const timeline = observer.timeline();
    cast.update(timeline);
    typist.poll(cast.shellsAre((id) => observer.callInProgress(id) === READ));
    const members = cast.members(tick);
    const seen = groupingsFor(members.filter(({ ended }) => ended === undefined));
    const grouping = dashboard.choose(exercise ? [exercise.grouping, ...seen] : seen);
    const names: readonly (string | null)[] = dashboard.show(timeline, grouping, members);
    controls.show(members, (member) => hueOf(names.indexOf(grouping.groupOf(member))));
    own?.show();
  }, CHARTS_EVERY_MS);
  await machine.run(Infinity);
}

byId('restart').onclick = () => location.reload();
runLab().catch(report);
