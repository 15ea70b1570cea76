// Every change that we make to v86 and its firmware, each with its reason. They are made in memory, at load, and
// only to the very files that they were written for.
import { BuildError } from '../../errors.ts';
import { fingerprint } from '../fingerprint.ts';
import type { MachineAssets } from '../types.ts';
import {
  and,
  type Code,
  call,
  leave,
  load,
  local,
  not,
  or,
  shiftLeft,
  shiftRight,
  VARIABLES,
  type Value,
  value,
  when,
} from '../wasm/code.ts';
import { WasmFile } from '../wasm/file.ts';
import type { Cpu, Imports, V86Class, Vga } from './internals.ts';
import { FUNCTION, HEAP_END, IMPORTED_FUNCTIONS, TLB, TYPE } from './layout.ts';
import { interpretWithinLimits } from './limits/check.ts';
import { checkAccess, checkStack } from './limits/segments.ts';
import { switchAddressSpace } from './translator/address-spaces.ts';
import { bindTranslation, findTranslation, forgetPage, interpreterLoop, mainLoop } from './translator/dispatcher.ts';
import { enterKernel, leaveKernel } from './translator/rings.ts';
import { TABLE } from './translator/tables.ts';

/** What the changed v86 calls. */
export interface Hooks {
  /** Guest time since power-on, and since 1970. */
  milliseconds(): number;
  calendar(): number;
  onInterrupt(vector: number, software: boolean): void;
  onHotCode(address: number, eip: number, mode: number, record: number): void;
  beforePortWrite(port: number, byte: number): void;
  whenDiskIsReady(action: () => void): void;
  onReset(): void;
}

const FITS = {
  wasm: { name: 'v86.wasm', fingerprint: 0x4f4493cc },
  script: { name: 'libv86.js', fingerprint: 0x7b88e16f },
  bios: { name: 'seabios.bin', fingerprint: 0x6851be65 },
};

function refuseOthers(assets: MachineAssets): void {
  const files = { ...assets, script: new TextEncoder().encode(assets.script) };
  for (const key of ['wasm', 'script', 'bios'] as const) {
    if (fingerprint(files[key]) === FITS[key].fingerprint) continue;
    throw new BuildError(`${FITS[key].name} is not the version that package.json names; run npm install`);
  }
}

function changeCore(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  const core = new WasmFile(wasm, IMPORTED_FUNCTIONS);

  // Each time that the memory grows, the host collects its garbage and every view of it goes empty.
  const PADDED_HEAP_END = [0x41, 0x80, 0x80, 0xc8, 0x84, 0];
  core.substitute(FUNCTION.malloc, PADDED_HEAP_END, value(HEAP_END), 3);
  core.setMemory(TABLE.end);

  // MINIX 2 protects memory by the limits of segments alone, and v86 checks none.
  const access = core.add(TYPE.fourToInteger, checkAccess());
  const stack = core.add(TYPE.fourToInteger, checkStack(access));
  const withinLimits = core.add(TYPE.one, interpretWithinLimits(access, stack));

  // v86's main loop looks at its timers only now and then, at moments that depend on what it has compiled, and its
  // compiler forgets a program each time that it ends. Ours stops on the very instruction, and remembers by content.
  const interpret = core.add(TYPE.one, interpreterLoop(withinLimits));
  const find = core.add(TYPE.threeToInteger, findTranslation());
  const bind = core.add(TYPE.twoToInteger, bindTranslation(find));
  core.export('run', core.add(TYPE.none, mainLoop(interpret, bind)));

  // A translation must not outlive its bytes. So every page counts as holding code, and writes to it come to us.
  const OR = 0x72;
  const [isDevice, hasCode] = [local(9), local(3)];
  core.substitute(FUNCTION.do_page_walk, [isDevice, OR, hasCode, OR], [isDevice, OR, value(TLB.hasCode), OR], 1);
  core.replace(FUNCTION.jit_dirty_page_ctx, forgetPage());

  // A system call is a few hundred instructions, and v86's general ways to switch rings and pages cost more than those.
  const fast = (index: number, ...parameters: Value[]): Code =>
    when(load(4, TABLE.threshold), when(call(index, ...parameters), leave()));
  const [first, second, third] = VARIABLES;
  const enter = core.add(TYPE.twoToInteger, enterKernel());
  core.prepend(FUNCTION.call_interrupt_vector, when(not(third), fast(enter, first, second)));
  core.prepend(FUNCTION.iret, when(not(first), fast(core.add(TYPE.toInteger, leaveKernel()))));
  core.prepend(FUNCTION.clear_tlb, fast(core.add(TYPE.toInteger, switchAddressSpace())));

  // The host spends a third of a second optimising this function, nearly all of it on vector instructions that no
  // guest of ours uses. They move to a copy, which is compiled only if it is ever called.
  const EVERYDAY_ROWS = 0b0000_1111_0000_0101; // 0x, 2x and 8x to Bx of the opcode map
  const copy = core.add(TYPE.one, core.body(FUNCTION.interpret0f));
  const isVector = not(and(shiftRight(EVERYDAY_ROWS, and(shiftRight(first, 4), 15)), 1));
  core.dropCases(FUNCTION.interpret0f, (opcode) => ((EVERYDAY_ROWS >> ((opcode >> 4) & 15)) & 1) === 1);
  core.prepend(FUNCTION.interpret0f, when(isVector, call(copy, first), leave()));

  // The observer must hear of each interrupt before the processor takes it.
  const report = call(FUNCTION.jit_clear_func, or(shiftLeft(first, 1), second));
  core.prepend(FUNCTION.call_interrupt_vector, when(load(4, TABLE.listening), report));

  return core.bytes();
}

/** SeaBIOS clears a megabyte one byte at a time, which is four fifths of the instructions in a whole boot. */
function changeBios(bios: Uint8Array): Uint8Array {
  const MEMSET = 0x13009;
  // pusha; xchg eax,edi; mov ecx,edx; xor eax,eax; rep stosb; popa; xor edx,edx; ret
  const fast = [0x60, 0x97, 0x89, 0xd1, 0x31, 0xc0, 0xf3, 0xaa, 0x61, 0x31, 0xd2, 0xc3];
  const copy = new Uint8Array(bios);
  copy.set(fast, MEMSET);
  return copy;
}

function changeScript(script: string): string {
  const ownEntry = 'this.ports[a]={...this.ports[a]};';
  return (
    script
      // For each word that is read from the disk, v86 formats a number for a log that it does not keep.
      .replace('{y(this.data_pointer);var b=', '{var b=')
      // It makes an entry for each of 65,536 ports. They can share one, until a device takes the port.
      .replace(/for\(var b=0;65536>b;b\+\+\)this\.ports\[b\]=(.*?);/, 'var b;this.ports=Array(65536).fill($1);')
      .replace(/Ea\.prototype\.register_(read|write)=function\(a,b,c,d,e\)\{/g, `$&${ownEntry}`)
  );
}

export interface ChangedAssets {
  readonly core: Promise<WebAssembly.Module>;
  readonly script: string;
  readonly bios: Uint8Array;
}

export function changeAssets(assets: MachineAssets): ChangedAssets {
  refuseOthers(assets);
  return {
    core: WebAssembly.compile(changeCore(assets.wasm)),
    script: changeScript(assets.script),
    bios: changeBios(assets.bios),
  };
}

const ignore = (): void => {};

/** Runs v86's script with globals of its own, so that it knows only the guest's time. The host's stay as they are. */
export function evaluateScript(script: string, hooks: Hooks): V86Class {
  const scope = {
    performance: { now: hooks.milliseconds },
    Date: class extends Date {
      static override now = hooks.calendar;
      constructor(value: number | string = hooks.calendar()) {
        super(value);
      }
      override getTimezoneOffset(): number {
        return 0;
      }
    },
    console: { log: ignore, warn: ignore, error: ignore, assert: ignore },
    setTimeout: (action: () => void) => queueMicrotask(action),
    // With these it would look for the host's clock and threads.
    process: undefined,
    Worker: undefined,
  };
  const module = { exports: {} as { V86: V86Class } };
  new Function('module', ...Object.keys(scope), script)(module, ...Object.values(scope));
  return module.exports.V86;
}

export function changeImports(imports: Imports, hooks: Hooks): Imports {
  let random = 1;
  return {
    ...imports,
    // Timers run at their deadlines, which we know, and nothing waits on the host.
    run_hardware_timers: () => 0,
    stop_idling: ignore,
    // Runs must repeat.
    get_rand_int: () => {
      random = (Math.imul(random, 1664525) + 1013904223) | 0;
      return random;
    },
    // Setting a timer moves its deadline, and v86 has no debug port.
    io_port_write8: (port, byte) => {
      hooks.beforePortWrite(port, byte);
      imports.io_port_write8(port, byte);
    },
    // The calls that `changeCore` adds. New imports would renumber every function.
    jit_clear_func: (code: number) => hooks.onInterrupt(code >> 1, (code & 1) === 1),
    codegen_finalize: hooks.onHotCode,
  };
}

export type Drawing = Pick<Vga, 'vga_memory_write_text_mode' | 'update_layers' | 'update_cursor'>;

export function changeDevices(cpu: Cpu, hooks: Hooks, drawing: Drawing): void {
  // A reset ends the run; v86 would boot again in silence.
  cpu.reboot_internal = hooks.onReset;

  // v86 finishes a write at once, so that no process would ever wait for it.
  const ATA_BUSY = 0x80;
  const drive = cpu.devices.ide.primary.master;
  const write = drive.do_write.bind(drive);
  // The drive is sealed, but its class belongs to this machine alone.
  Object.getPrototypeOf(drive).do_write = () => {
    drive.status_reg = ATA_BUSY;
    hooks.whenDiskIsReady(write);
  };

  // Nothing is drawn. We read the text instead, and must do so before it scrolls away.
  Object.assign(cpu.devices.vga, { text_mode_redraw: ignore }, drawing);
}
