// The parts of v86's script that we use, none of which it promises to keep.

export type Done<T> = (value: T) => void;

export interface Pit {
  readonly counter_enabled: Uint8Array;
  readonly counter_start_time: Float64Array;
  readonly counter_start_value: Uint16Array;
  did_rollover(counter: number, nowMs: number): boolean;
  timer(nowMs: number, quiet: boolean): number;
}

export interface Vga {
  readonly vga_memory: Uint8Array;
  readonly start_address: number;
  readonly cursor_address: number;
  readonly max_cols: number;
  readonly max_rows: number;
  vga_memory_write_text_mode(address: number, value: number): void;
  text_mode_redraw(): void;
  update_layers(): void;
  update_cursor(): void;
}

export interface Cpu {
  readonly wasm_memory: WebAssembly.Memory;
  readonly wm: {
    readonly wasm_table: WebAssembly.Table;
    /** `run` is ours. */
    readonly exports: { run(): void };
  };
  readonly devices: {
    readonly pit: Pit;
    /** Gives the milliseconds to its next interrupt, or 100. */
    readonly rtc: { timer(): number };
    readonly ps2: { kbd_buffer: { length: number }; kbd_send_code(code: number): void };
    readonly uart0: { input: number[]; data_received(byte: number): void };
    readonly ide: { primary: { master: { status_reg: number; do_write(): void } } };
    readonly vga: Vga;
  };
  reboot_internal(): void;
  get_pic_addr_master(): number;
  get_pic_addr_slave(): number;
}

/** What v86's WebAssembly imports from its script. */
export interface Imports extends WebAssembly.ModuleImports {
  io_port_write8: (port: number, byte: number) => void;
}

export interface V86 {
  readonly v86: { readonly cpu: Cpu };
  add_listener(event: string, listener: (value: number) => void): void;
  serial_set_clear_to_send(port: number, on: boolean): void;
}

export type V86Class = new (options: object) => V86;
