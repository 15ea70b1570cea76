// Programs that stand in for MINIX 2's own: see guest/raw/raw.h.
import { describe, expect, test } from 'vitest';
import { Builder } from '../../src/build/builder.ts';
import { packagePath, readFolder } from '../../src/host.ts';
import { caseNames, guestSuite } from './harness.ts';

const LAYOUTS = ['separate', 'common'];
const PARTS = ['files', 'processes', 'signals'];
const HLT = 0xf4;
const BSS_BYTES = 3000;
const HEAP_AND_STACK_BYTES = 20001;

function executable(linked, separate) {
  const image = Buffer.from(linked);
  const [dataStart, dataEnd] = [8, 4].map((back) => image.readUInt32LE(image.length - back));
  // Each separate segment is wiped where the other has its contents.
  const text = separate ? Buffer.from(image).fill(HLT, dataStart, dataEnd) : image.subarray(0, dataStart);
  const data = separate ? image.fill(0, 0, dataStart).subarray(0, dataEnd) : image.subarray(dataStart, dataEnd);
  const header = Buffer.alloc(32);
  header.set([1, 3, separate ? 0x20 : 0x10, 0x10, 32]);
  [text.length, data.length, BSS_BYTES, 0, dataEnd + BSS_BYTES + HEAP_AND_STACK_BYTES].forEach((size, index) => {
    header.writeUInt32LE(size, 8 + 4 * index);
  });
  return Buffer.concat([header, text, data]);
}

// The tree holds nothing of Minnow's, so nothing of Minnow's can be included or linked.
const files = () =>
  Builder.use(readFolder(packagePath('test/minnow/guest/raw')), {}, async (builder) => {
    const objects = await builder.compile(['start', ...PARTS].map((name) => `${name}.c`));
    const link = async (name) => {
      const linked = await builder.link({ name, script: `${name}.ld`, objects, format: 'flat' });
      return { path: `/tests/${name}`, bytes: executable(linked, name === 'separate'), mode: 0o755 };
    };
    return Promise.all(LAYOUTS.map(link));
  });

const guest = guestSuite({ files });

describe.each(LAYOUTS)('code and data %s', (layout) => {
  for (const name of PARTS.flatMap((part) => caseNames(`raw/${part}`))) {
    test(name.replaceAll('_', ' '), () => guest.runCase(layout, name));
  }
});

test('a raw check can fail', async () => {
  // The case expects descriptor 3 to be free.
  const result = await guest.run('/tests/separate open_write_lseek_read_close 3</dev/null');
  expect(result).toEqual({ output: expect.stringMatching(/^FAIL files\.c:\d+: got 4, not 3\n$/), status: 1 });
});
