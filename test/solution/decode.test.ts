import { expect, test } from 'vitest';
import { decodeText, plainBytes } from '../../src/text/decode.ts';

const TEXT = 'name: Zażółć gęślą\n\nseconds: 5\n';
const LATIN_2 = Buffer.from('name: Za\xbf\xf3\xb3\xe6 g\xea\xb6l\xb1\n\nseconds: 5\n', 'latin1');
const crlf = TEXT.replaceAll('\n', '\r\n');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${crlf}`)],
  ['CR alone', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['CR CR LF and Ctrl-Z', Buffer.from(`${TEXT.replaceAll('\n', '\r\r\n')}\x1a`)],
  ['UTF-16', Buffer.from(`\ufeff${crlf}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${crlf}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(TEXT, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Latin-2', LATIN_2],
  ['Windows-1250', Buffer.from('name: Za\xbf\xf3\xb3\xe6 g\xea\x9cl\xb9\n\nseconds: 5\n', 'latin1')],
])('text reads the same with %s', (_, saved) => {
  expect(decodeText(saved)).toBe(TEXT);
});

test('a compiler gets the bytes of an 8-bit file as they are', () => {
  expect(Buffer.from(plainBytes(LATIN_2))).toEqual(LATIN_2);
  expect(decodeText(new Uint8Array())).toBe('');
});
