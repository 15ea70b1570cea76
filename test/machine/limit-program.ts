// Seeded trials of each kind of instruction, with its accesses aimed at and around the limits of its segments.
import { EDGES, seeded } from './random-program.ts';
import { CODE_LIMIT, SEGMENTS, SNIPPET_BYTES, trialDisk } from './trials.ts';

const TRIES = 16;
const [CF, PF, AF, ZF, SF, DF, OF] = [1, 4, 0x10, 0x40, 0x80, 0x400, 0x800];
const ALL = CF | PF | AF | ZF | SF | OF;
const RING_3_MAY_USE_PORTS = 0x3002;
const UNDEFINED_FLAGS = [
  [/^i?div|; i?div/, ALL],
  [/^i?mul/, PF | AF | ZF | SF],
  [/^(and|or|xor|test)/, AF],
  [/^(sh|sa|ro|rc)/, AF | OF],
  [/^bt/, ALL & ~CF],
  [/^bs/, ALL & ~ZF],
];
const CONDITIONS = { o: OF, b: CF, e: ZF, be: CF | ZF, s: SF, p: PF, l: SF | OF, le: ZF | SF | OF };

const each = (names, ...forms) => names.split(' ').flatMap((name) => forms.map((form) => form.replaceAll('_', name)));
/** M is an operand in memory and R a register. ? is a size, which is also that of R and of the immediate I. */
const WITH_OPERAND = [
  ...each('add or adc sbb and sub xor cmp mov', '_? R, M', '_? M, R', '_? I, M', '_? R, R'),
  ...each('test xchg xadd', '_? R, M'),
  ...each('inc dec neg not mul imul div idiv', '_? M', '_l M'),
  ...each('shl shr sar rol', '_l $5, M', '_l %cl, M', '_l M'),
  ...each('movzb movsb movzw movsw', '_l M, R'),
  ...each('imul lea cmove bsf', '_l M, R'),
  ...each('push pop', '_l M', '_w M'),
  ...each('bt bts', '_l $37, M', '_l %edx, M', '_w %dx, M'),
  ...['imull $77, M, R', 'shldl $3, R, M', 'setl M', 'movw %ds, M', 'lock incl M', 'cltd; idivl M', 'cmpxchg8b M'],
  ...each('flds fldl fldt filds fildll', 'fninit; _ M'),
  ...each('fstps fstpl fstpt fistps fistpll fnstcw', 'fninit; fld1; _ M'),
];
const ON_STACK = [
  ...each('push pop', '_l R', '_w R', '_l R; _l R; _l R', '_al', '_aw'),
  ...[
    'pushl $7',
    'pushw %es',

    'cli',
    'pushfl',
    'leave',
    'enter $8, $0',
    'enter $0, $1',
    'enter $4, $3',
    'call 1f; 1:',
  ],
  ...['movl $1f - limit + LIMIT, (%esp); ret $8; 1:', 'pushl $27; pushl $1f - limit + LIMIT; lret; 1:'],
  'lcall $27, $1f - limit + LIMIT; 1:',
];
const STRINGS = [
  ...each('movs stos lods cmps scas', '_b', '_w', '_l', 'rep _b', 'rep _w', 'rep _l'),
  ...each('cmps scas', 'repne _b', 'repne _l'),
  ...['mov (%esi), %eax; mov 5(%esi), %dl; mov -3(%esi), %ecx', 'mov %al, (%esi); add $3, %esi; mov %ecx, 1(%esi)'],
  ...['rep movsb %fs:(%esi), %es:(%edi)', 'lodsl %ss:(%esi)', 'rep movsw (%si), %es:(%di)', 'xlat'],
  ...each('outsb insb', 'mov $0x300, %dx; rep _'),
];
/** These run long enough to be translated as they run, and end at a limit. */
const WALKS = ['1: incb (%esi); inc %esi', '1: add (%esi), %eax; sub $3, %esi', '1: pop %eax', '1: stosw'].map(
  (body) => `${body}; loop 1b`,
);
const JUMPS = [
  ...['jmp *%eax', 'call *%eax', 'push %eax; ret', 'push %eax; ret $4', 'push %eax; call *(%esp)'],
  ...each('jmp call jz', '_ limit - 2', '_ limit', '_ limit + 1', '_ limit + 0x500000'),
];
const TARGETS = [CODE_LIMIT - 2, CODE_LIMIT - 2, CODE_LIMIT, CODE_LIMIT + 1, 0x500000, -1];
const NAMES = {
  b: ['al', 'ah', 'dl', 'ch', 'bh'],
  w: ['ax', 'cx', 'dx', 'si'],
  l: ['eax', 'ecx', 'edx', 'ebx', 'edi'],
};

/** An address as text, its segment, and how to set registers so that it comes to an offset. */
function randomAddress(pick, any, mayBeNarrow) {
  const shift = any([0, 4, -8, 0x1234]);
  const [base, index, scale] = [any(['ebx', 'esi', 'ebp', 'esp']), any(['edi', 'ecx']), any([1, 2, 4, 8])];
  const [base16, index16] = [any(['bx', 'bp']), any(['si', 'di'])];
  const usual = (name) => (/[bs]p/.test(name) ? 'ss' : 'ds');
  const plain = [`${shift}(%${base})`, usual(base), (offset) => ({ [base]: offset - shift })];
  // esp must stay near its segment, for a pop or push to use it.
  const scaled = (offset, all) => {
    const times = base === 'esp' ? all[index] & 3 : all[index];
    return { [index]: times, [base]: offset - shift - scale * times };
  };
  const [text, segment, aim] = [
    plain,
    plain,
    [`${shift}(%${base},%${index},${scale})`, usual(base), scaled],
    [`${shift}(,%${index},1)`, 'ds', (offset) => ({ [index]: offset - shift })],
    [`${0x5c + pick(6)}`, 'ds', (_offset) => ({ ds: SEGMENTS[pick(2)].selector })],
    [
      `${shift}(%${base16},%${index16})`,
      usual(base16),
      (offset, all) => ({ [`e${base16}`]: offset - shift - all[`e${index16}`] + 0x50000 }),
    ],
  ][pick(mayBeNarrow ? 6 : 5)];
  const override = pick(6) ? undefined : any(['es', 'fs', 'ss', 'ds']);
  return override ? [`%${override}:${text}`, override, aim] : [text, segment, aim];
}

/** Unless `wild`, no access goes far past a limit and no jump passes one, so that a PC without limits can run it. */
export function limitProgram(seed, wild) {
  const pick = seeded(seed);
  const any = (list) => list[pick(list.length)];
  const number = () => (pick(2) ? any(EDGES) : pick(2 ** 32));
  const near = (selector) => {
    const { limit, down } = SEGMENTS.find((segment) => segment.selector === selector);
    const far = wild && !down ? [0x7fff0000, -0x10000] : [];
    return pick(8) ? limit + any([2 - pick(8), 2 - pick(8), 8 - pick(48)]) : any([pick(8) - 4, ...far]);
  };
  const snippets = [];
  const trials = [];

  function add(form, aim) {
    const size = /^\w+\?/.test(form) ? any(['b', 'w', 'l']) : /^\w+w /.test(form) ? 'w' : 'l';
    // Only Bochs wraps a bit string, or the last part of an 80-bit number, round at the end of a 16-bit address.
    const [address, segment, aimAddress] = randomAddress(pick, any, !/^bt|fldt|fstpt/.test(form));
    const unsure = UNDEFINED_FLAGS.find(([pattern]) => pattern.test(form))?.[1] ?? 0;
    const conditions = Object.keys(CONDITIONS).filter((name) => (CONDITIONS[name] & unsure) === 0);
    const instruction = form
      .replace('?', size)
      .replace(/\bR\b/g, () => `%${any(NAMES[size])}`)
      .replace(/\bI\b/, `$$${number() & { b: 0xff, w: 0xffff, l: -1 }[size]}`)
      .replace(/\bM\b/, address)
      .replaceAll('LIMIT', CODE_LIMIT);
    const branch = conditions.length > 0 ? `; j${any(['', 'n'])}${any(conditions)} 2f; int $32; 2:` : '';
    const eip = SNIPPET_BYTES * (snippets.push(instruction + branch) - 1);
    for (let left = TRIES; left > 0; left--) {
      const trial = { eip, instruction, unsure, flags: RING_3_MAY_USE_PORTS | (pick(0x1000) & (ALL | DF)) };
      for (const name of ['eax', 'ecx', 'edx', 'ebx', 'ebp', 'esi', 'edi']) trial[name] = number();
      for (const name of ['ds', 'es', 'fs', 'ss']) trial[name] = any(SEGMENTS).selector;
      // Emulators differ on the top half of the pointers of a 16-bit stack.
      if (/%esp/.test(instruction)) trial.ss = any(SEGMENTS.filter(({ narrow }) => !narrow)).selector;
      // These may write differently too, which must stay within the arena.
      if (/pusha|enter|lcall/.test(instruction)) trial.ss = SEGMENTS[pick(2)].selector;
      trial.esp = near(trial.ss);
      if (SEGMENTS.some(({ narrow, selector }) => narrow && selector === trial.ss)) trial.esp &= 0xffff;
      Object.assign(trial, aim(trial));
      if (/\bM\b/.test(form)) Object.assign(trial, aimAddress(near(trial[segment]), trial));
      trials.push(trial);
    }
  }

  const strings = ({ ds, es }) => ({ esi: near(ds), edi: near(es), ebx: near(ds) - 5, eax: pick(9), ecx: pick(24) });
  const far = { ds: SEGMENTS[3].selector, es: SEGMENTS[3].selector, ss: SEGMENTS[3].selector, ecx: 700 };
  const start = (bytes) => SEGMENTS[3].limit - 600 * bytes - pick(4);
  for (const form of WITH_OPERAND) add(form, () => (/^bt/.test(form) ? { edx: pick(200) - 100 } : {}));
  for (const form of ON_STACK) add(form, ({ ss }) => ({ ebp: near(ss) }));
  for (const form of STRINGS) add(form, strings);
  for (const form of WALKS) {
    add(form, () => ({ ...far, esi: form.includes('sub') ? 1800 : start(1), edi: start(2), esp: start(4) }));
  }
  for (const form of wild ? JUMPS : []) add(form, () => ({ eax: any(TARGETS) }));
  // Each is tried without paging and with it.
  return { disk: trialDisk(snippets, trials, number), trials: [...trials, ...trials] };
}
