// Builds a PC from v86's parts, as changes.ts has changed them.
import type { MachineAssets } from '../types.ts';
import { type ChangedAssets, changeAssets, changeImports, evaluateScript, type Hooks } from './changes.ts';
import { medium } from './drive.ts';
import type { Imports, V86 } from './internals.ts';

const MEMORY_BYTES = 64 << 20;
const VGA_MEMORY_BYTES = 256 << 10;

const changed = new WeakMap<MachineAssets, Promise<ChangedAssets>>();

/** Starts the part of the work that needs no disk. The host does most of it on other threads. */
export function prepareAssets(assets: MachineAssets): Promise<ChangedAssets> {
  const result = changed.get(assets) ?? changeAssets(assets);
  changed.set(assets, result);
  return result;
}

function ownBuffer(bytes: Uint8Array): { buffer: ArrayBuffer } {
  return { buffer: new Uint8Array(bytes).buffer };
}

export async function powerOn(assets: MachineAssets, disk: Uint8Array, hooks: Hooks): Promise<V86> {
  const [{ core, bios }, Pc] = await Promise.all([
    prepareAssets(assets),
    Promise.resolve().then(() => evaluateScript(assets.script, hooks)),
  ]);
  return new Promise((resolve, reject) => {
    const pc: V86 = new Pc({
      wasm_fn: ({ env }: { env: Imports }) =>
        WebAssembly.instantiate(core, { env: changeImports(env, hooks) }).then(
          ({ exports }) => exports,
          // v86 would leave the error unhandled.
          (error) => new Promise(() => reject(error)),
        ),
      memory_size: MEMORY_BYTES,
      vga_memory_size: VGA_MEMORY_BYTES,
      bios: ownBuffer(bios),
      vga_bios: ownBuffer(assets.vgaBios),
      hda: medium(disk, hooks.whenDiskIsReady),
      net_device: { type: 'none' },
      disable_keyboard: true,
      disable_mouse: true,
      disable_speaker: true,
    });
    pc.add_listener('emulator-loaded', () => resolve(pc));
  });
}
