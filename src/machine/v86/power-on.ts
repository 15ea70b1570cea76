// Builds a PC from v86's parts, as changes.ts has changed them.
import type { MachineAssets } from '../types.ts';
import { type ChangedAssets, changeAssets, changeImports, evaluateScript, type Hooks } from './changes.ts';
import { medium } from './drive.ts';
import type { Imports, V86 } from './internals.ts';

const MEMORY_BYTES = 64 << 20;
const VGA_MEMORY_BYTES = 256 << 10;

const changed = new WeakMap<MachineAssets, ChangedAssets>();

function ownBuffer(bytes: Uint8Array): { buffer: ArrayBuffer } {
  return { buffer: new Uint8Array(bytes).buffer };
}

export async function powerOn(assets: MachineAssets, disk: Uint8Array, hooks: Hooks): Promise<V86> {
  const { core, script, bios } = changed.get(assets) ?? changeAssets(assets);
  changed.set(assets, { core, script, bios });
  // Meanwhile other threads compile the core.
  const Pc = evaluateScript(script, hooks);
  const module = await core;
  return new Promise((resolve, reject) => {
    const pc: V86 = new Pc({
      wasm_fn: ({ env }: { env: Imports }) =>
        WebAssembly.instantiate(module, { env: changeImports(env, hooks) }).then(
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
