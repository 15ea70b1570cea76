// Students' usual slips, and what a rebuild says about them.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeFailure, describeMessages } from '../../src/guest/stock/compiler-output.ts';
import { changedSources } from '../../src/image/changed-sources.ts';
import { callWarnings } from '../../src/image/mistakes/calls.ts';
import { asCompiled } from '../../src/image/mistakes/explain.ts';
import { Written } from '../../src/image/mistakes/written.ts';
import { prepareSystem } from '../../src/image/system.ts';
import { latin1, text } from '../support/disks.ts';
import { REBUILD, stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { expectFailure, workbench } from '../support/workbench.ts';

const tree = stockTree('2.0.3');
const [NUMBERS, COM] = ['include/minix/callnr.h', 'include/minix/com.h'];
const [MM_TABLE, MM_PROTO, MM_MAIN, FS_TABLE] = ['mm/table.c', 'mm/proto.h', 'mm/main.c', 'fs/table.c'].map(
  (name) => `src/${name}`,
);
const [PROC_C, PROC_H, SYSTEM] = ['proc.c', 'proc.h', 'system.c'].map((name) => `src/kernel/${name}`);
const old = (path) => text(tree.get(path));
const HANDLER = 'PUBLIC int do_setgroup(void)\n{\n  return _taskcall(SYSTASK, SYS_SETGROUP, &mm_in);\n}\n';

/** A system call that is added rightly. */
const RIGHT = {
  [NUMBERS]: `${old(NUMBERS).replace('78', '79')}#define SETGROUP 78\n`,
  [COM]: old(COM).replace('#define HARDWARE', '#define SYS_SETGROUP 22\n$&'),
  [MM_TABLE]: old(MM_TABLE).replace('\n};', '\n\tdo_setgroup,$&'),
  [FS_TABLE]: old(FS_TABLE).replace('\n};', '\n\tno_sys, /* new */$&'),
  [MM_PROTO]: `${old(MM_PROTO)}_PROTOTYPE( int do_setgroup, (void) );\n`,
  [MM_MAIN]: `${old(MM_MAIN)}\n${HANDLER}`,
  [SYSTEM]: old(SYSTEM).replace('\t    default:', '\t    case SYS_SETGROUP: r = OK; break;\n$&'),
};
const undone = (...paths) => Object.fromEntries(paths.map((path) => [path, old(path)]));
const edited = (path, from, to) => ({ [path]: (RIGHT[path] ?? old(path)).replace(from, to) });

function solution(slip) {
  const files = { ...RIGHT, ...slip };
  const bench = workbench(Object.fromEntries(Object.entries(files).map(([path, all]) => [`lab/${path}`, latin1(all)])));
  const lineOf = (path, piece) => (files[path] ?? old(path)).split(piece)[0].split('\n').length;
  return { ...bench, lineOf, at: (path, piece) => `${join('lab', path)}:${lineOf(path, piece)}: ` };
}

describe('on the stand-in', async () => {
  const course = await stockGuest({ sources: tree });
  async function rebuilt(slip) {
    const { write, path, ...rest } = solution(slip);
    const notes = [];
    const options = { image: write('course.img', course), solution: path('lab'), rebuild: REBUILD };
    const error = await prepareSystem({ ...options, onNote: (note) => notes.push(note) }).then(
      () => '',
      ({ message }) => message,
    );
    return { ...rest, error, notes: notes.join('\n') };
  }

  test('a stray word is named by the path that was given, without its consequences', async () => {
    const { write, on } = solution({ [PROC_C]: `oops\n${old(PROC_C)}` });
    write('course.img', course);
    const result = await on('course.img', 'run', ['--rebuild', REBUILD, '--solution', 'lab', '--', 'true']);
    expectFailure(result, 3, /^lab.src.kernel.proc.c:1: "oops" is a stray word\n {2}oops\n/m);
    expect(result.stderr.match(/formal illegal/g)).toHaveLength(1);
    expect(result.stderr).toMatch(/noticed it at \/usr\/include\/.*\nThe compiler printed \d\d+ more errors/);
  });

  test('so is one in a program', async () => {
    const { write } = workbench();
    const programs = [write('t.c', '/* A test. */\noops\n#include <minix/type.h>\nint main() { return 0; }\n')];
    await expect(prepareSystem({ image: write('course.img', course), programs })).rejects.toThrow(
      `${programs[0]}:2: "oops" is a stray word`,
    );
  });

  test('a header without its last line end builds, though the compiler would trip over it', async () => {
    const unended = RIGHT[NUMBERS].trimEnd();
    const { error, notes } = await rebuilt({ [NUMBERS]: unended });
    expect([error, notes.includes('warning')]).toEqual(['', false]);

    const sources = new Map([...tree, [NUMBERS, latin1(old(NUMBERS).trimEnd())]]);
    const image = workbench().write('unended.img', await stockGuest({ sources }));
    await expect(prepareSystem({ image, rebuild: REBUILD, groups: false })).rejects.toThrow('# not expected');
  });

  test('a handler that is defined nowhere is named at its entry', async () => {
    const { error, at } = await rebuilt(undone(MM_MAIN));
    expect(error).toContain(`${at(MM_TABLE, 'do_setgroup')}do_setgroup is used, but defined nowhere`);
    expect(error).toContain('Write its definition in a .c file of src/mm');
  });

  test("NCALLS raised and FS's table left alone", async () => {
    const { error, at } = await rebuilt(undone(FS_TABLE));
    expect(error).toContain(`${at(FS_TABLE, '};')}NCALLS is 79, but FS's table has 78 entries`);
    expect(error).toContain("FS's table needs an entry too");
  });

  test("MM's table left alone builds, with a warning", async () => {
    const { error, notes } = await rebuilt(undone(MM_TABLE));
    expect(error).toBe('');
    expect(notes).toContain("(warning) NCALLS is 79, but MM's table has 78 entries");
  });
});

function written(slip) {
  const { path, ...rest } = solution(slip);
  return { ...rest, sources: new Written(changedSources(tree, 'the disk', { solution: path('lab') })) };
}

describe('slips that compile', () => {
  test.each([
    ['none', {}],
    ['other constants in callnr.h', edited(NUMBERS, /$/, '#define GROUP_B 1\n#define QUANTUM 100\n')],
    ['a second name for a call', edited(NUMBERS, /$/, '#define JOIN SETGROUP\n')],
    ['a table that cannot be counted', edited(MM_TABLE, '\tdo_setgroup,', '#ifdef X\n\tdo_setgroup,\n#endif')],
  ])('no warning: %s', (_, slip) => expect(callWarnings(written(slip).sources)).toEqual([]));

  test.each([
    [
      { ...undone(MM_TABLE, FS_TABLE), ...edited(NUMBERS, '79', '78') },
      [NUMBERS, 'SETGROUP'],
      'SETGROUP is call 78, but only calls below NCALLS (78) are accepted',
    ],
    [edited(NUMBERS, 'SETGROUP 78', 'SETGROUP 79'), [NUMBERS, 'SETGROUP'], 'SETGROUP is call 79, but do_setgroup is'],
    [edited(NUMBERS, 'SETGROUP 78', 'JOIN 77'), [NUMBERS, 'JOIN'], 'JOIN is call 77, and so is SVRCTL'],
    [edited(MM_TABLE, 'do_setgroup', 'no_sys'), [NUMBERS, 'SETGROUP'], 'SETGROUP is call 78, but both tables have'],
    [undone(SYSTEM), [MM_MAIN, 'SYS_SETGROUP'], 'the kernel does not answer SYS_SETGROUP'],
  ])('warning %#', (slip, place, words) => {
    const { sources, at } = written(slip);
    const warnings = callWarnings(sources);
    expect(warnings).toHaveLength(1);
    expect(describeMessages(warnings)).toContain(`${at(...place)}(warning) ${words}`);
  });
});

describe("slips that the stand-in's compiler cannot see", () => {
  const inSched = (code) => ({ [PROC_C]: `${old(PROC_C)}void mine(void)\n{\n  sched();\n${code}\n}\n` });
  const inHandler = (code) => edited(MM_MAIN, '  return _taskcall', `${code}\n$&`);
  const unlinked = 'Undefined:\n\t_do_setgroup';

  // The slip; where the compiler complains, and how; the line that is named, if it is another; and the words.
  test.each([
    [undone(MM_PROTO), [MM_TABLE, 'do_setgroup'], 'do_setgroup undefined', null, 'Declare it in src/mm/proto.h'],
    [undone(MM_PROTO, MM_MAIN), [MM_TABLE, 'do_setgroup'], 'do_setgroup undefined', null, 'Write this handler'],
    [
      edited(FS_TABLE, 'no_sys, /* new', 'do_setgroup, /*'),
      [FS_TABLE, 'do_setgroup'],
      'do_setgroup undefined',
      null,
      'In FS\'s table, write "no_sys,"',
    ],
    [edited(MM_MAIN, 'do_setgroup', 'do_setGroup'), [MM_TABLE, 'do_setgroup'], unlinked, null, 'has do_setGroup'],
    [edited(MM_MAIN, 'PUBLIC int do_set', 'static int do_set'), [MM_TABLE, 'do_set'], unlinked, null, 'Make it PUBLIC'],
    [edited(NUMBERS, '79', '78'), [MM_TABLE, 'do_set'], 'too many initializers', [NUMBERS, 'NCALLS'], 'NCALLS to 79'],
    [edited(MM_TABLE, /,(?=\s*\/\* 77)/, ''), [MM_TABLE, 'do_set'], 'identifier not expected', null, 'needs a comma'],
    [undone(COM), [SYSTEM, 'SYS_SETGROUP'], 'SYS_SETGROUP undefined', null, 'Give it a number in include/minix/com.h'],
    [{}, [MM_MAIN, 'SYSTASK'], 'SYSTASK undefined', null, 'Add #include <minix/com.h>'],
    [
      edited(COM, 'SETGROUP 22', 'SETGROUP 21'),
      [SYSTEM, 'SYS_SETGROUP'],
      'multiple case entry for value 21',
      [COM, 'SYS_SETGROUP'],
      'SYS_SETGROUP is 21, and so is SYS_LAST',
    ],
    [edited(COM, ' 22', ' 22;'), [SYSTEM, 'SYS_SETGROUP'], '; not expected', [COM, 'SYS_SETGROUP'], 'the semicolon'],
    [edited(COM, ' 22', ' 22 // x'), [SYSTEM, 'SYS_SETG'], '/ not expected', [COM, 'SYS_SETG'], 'the comment becomes'],
    [inHandler('  int pid;'), [MM_MAIN, 'int pid'], '. not expected', null, 'param.h makes "pid" a macro'],
    [inHandler('  bill_ptr = 0;'), [MM_MAIN, 'bill_ptr'], 'bill_ptr undefined', null, 'a server cannot see it'],
    [inSched('  int late;'), [PROC_C, 'int late'], 'int not expected', null, 'only at the start of a block'],
    [
      inSched('  if (1) {'),
      [PROC_C, 'if (1) {'],
      'int not expected',
      [PROC_C, '{\n  sched();\n  if (1)'],
      'never closed',
    ],
    [inSched('  sched(); /* open'), [PROC_C, '/* open'], 'end of file', null, 'this comment is not closed'],
    [
      edited(MM_PROTO, /;\n$/, '\n'),
      ['src/mm/mm.h', 'mm_in'],
      'extern formal illegal',
      [MM_PROTO, 'do_setgroup'],
      'this line has no semicolon',
    ],
    [
      edited(PROC_H, /$/, 'int quanta[] = {1, 2};\n'),
      [PROC_H, 'quanta'],
      'linker: clock.o: _quanta: multiply defined (error)',
      null,
      'Declare it extern here',
    ],
    [{}, [PROC_H, 'struct proc'], 'odd', undefined, `what was read with it: ${NUMBERS}, ${COM}, ${SYSTEM}.`],
  ])('slip %#', (slip, [path, piece], complaint, blamed, words) => {
    const { sources, at, lineOf } = written(slip);
    const [, folder, name] = path.split('/');
    const where = /^Undefined|^linker/.test(complaint) ? '' : `"${name}", line ${lineOf(path, piece)}: `;
    const unit = name.endsWith('.c') ? name : { kernel: 'system.c', mm: 'main.c' }[folder];
    const said = describeFailure(`cd ../${folder}\ncompile ${unit}\n${where}${complaint}\n`, asCompiled(sources));
    expect(said).toContain(words);
    expect(said.split('\n')[0]).toContain(blamed === undefined ? `/usr/${path}:` : at(...(blamed ?? [path, piece])));
  });
});
