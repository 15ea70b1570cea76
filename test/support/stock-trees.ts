// Small source trees in the style of each MINIX 2.0.x. They are written for these tests and hold none of its code:
// only its file names, its kernel interface and the habits of its C that a patch has to cope with.
import { headers } from './stock-tree/headers.ts';
import { kernel } from './stock-tree/kernel.ts';
import { servers } from './stock-tree/servers.ts';

const OLD = { early: true, calls: 77, taskCalls: 20, serialLines: 2, fsTable: 'call_vector', ownCalls: [] };
const NEW = { early: false, calls: 78, taskCalls: 21, serialLines: 0, fsTable: 'call_vec', ownCalls: [] };

export const STYLES = {
  '2.0.0': { ...OLD, version: '0' },
  '2.0.2': { ...OLD, version: '2', lastComma: false, lastLineEnd: '' },
  '2.0.3': { ...NEW, version: '3' },
  '2.0.4': { ...NEW, version: '4', prototypes: true },
  // 2.0.3 after earlier exercises and a stay on Windows, with comments in Latin-2.
  student: {
    ...NEW,
    version: '3',
    lastComma: false,
    lineEnd: '\r\n',
    ownCalls: ['GETPROCNR', 'MAXCHILD', 'HOLE_MAP', 'WORST_FIT', 'SETPRI'],
    remark: '/* Za\xbf\xf3\xb3\xe6 g\xea\xb6l\xb1 ja\xbc\xf1: group, counter, sched() { */\n',
  },
};

/** File contents by path below /usr. */
export function stockTree(name: keyof typeof STYLES = '2.0.3'): Map<string, Uint8Array> {
  const style = { lastComma: true, lineEnd: '\n', remark: '', ...STYLES[name] };
  const files = { ...headers(style), ...kernel(style), ...servers(style) };
  return new Map(
    Object.entries(files).map(([path, text]) => [
      path,
      Buffer.from((style.remark + text.trimStart()).replaceAll('\n', style.lineEnd), 'latin1'),
    ]),
  );
}
