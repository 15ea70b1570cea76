// The compiler's warnings, each once, though a header's comes from every file that includes it.

const CHATTER = /^(In file included from .*|\d+ warnings? generated\.)$\n?/gm;
const WARNING_START = /^(?=\S.*: warning: )/m;

/** `outputs` holds what the tools printed, by job. */
export function distinctWarnings(outputs: ReadonlyMap<string, string>): Set<string> {
  const texts = [...outputs.keys()].sort().map((job) => outputs.get(job) ?? '');
  return new Set(
    texts.flatMap((text) => text.replace(CHATTER, '').split(WARNING_START)).flatMap((text) => text.trimEnd() || []),
  );
}
