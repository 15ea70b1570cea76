// File names whose encoding an archive does not state.
import { isUtf8 } from 'node:buffer';

function codePage(upperHalf: string): (name: Uint8Array) => string {
  return (name) => Array.from(name, (byte) => upperHalf[byte - 0x80] ?? String.fromCharCode(byte)).join('');
}

/** What Windows writes in Central Europe. */
const cp852 = codePage(
  'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐' +
    '└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0',
);
/** What the zip format prescribes. */
const cp437 = codePage(
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
    '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0',
);
const standard = (encoding: string) => (name: Uint8Array) => new TextDecoder(encoding).decode(name);

/** Of equally likely ones, the first is taken. */
const ENCODINGS = [cp852, cp437, standard('windows-1250'), standard('iso-8859-2')];

/** What a name in the wrong encoding shows: symbols, a capital within a word, and letters in odd places. */
const ODD = [
  /[^\p{ASCII}\p{Script=Latin}]/gu,
  /\p{Ll}(?!\p{ASCII})\p{Lu}/gu,
  /[^\Waeiouy_\d][łć][^\Waeiouy_\d]|ů(?![a-z])/gi,
];

function oddities(text: string): number {
  return ODD.reduce((count, pattern) => count + (text.match(pattern)?.length ?? 0), 0);
}

/** One program wrote all of an archive's names, so those that are not UTF-8 decide on their encoding together. */
export function nameDecoder(names: readonly Uint8Array[]): (name: Uint8Array) => string {
  const legacy = names.filter((name) => !isUtf8(name));
  const scores = ENCODINGS.map((decode) => legacy.reduce((sum, name) => sum + oddities(decode(name)), 0));
  const decode = ENCODINGS[scores.indexOf(Math.min(...scores))] ?? cp437;
  return (name) => (isUtf8(name) ? Buffer.from(name).toString() : decode(name));
}
