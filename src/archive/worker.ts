// The thread in which archives are read. It answers one request at a time; thread.ts is the other end.
import { type MessagePort, workerData } from 'node:worker_threads';
import type { Format } from './formats.ts';
import { type Member, Refusal, type Source } from './source.ts';
import { markAnswered, sourceBehind, type Window } from './window.ts';

export type Request = { readonly format: Format } & (
  | { readonly job: 'list' }
  | { readonly job: 'read'; readonly members: readonly Member[] }
  | { readonly job: 'decompress'; readonly limit: number }
);

export interface Answer {
  readonly members?: Member[];
  readonly files?: Uint8Array[];
  /** Ends the sentence "cannot unpack NAME: ". */
  readonly failure?: string;
}

const { port, window } = workerData as { port: MessagePort; window: Window };

async function answer(request: Request, source: Source): Promise<Answer> {
  const { format } = request;
  // Imported here, so that a package that is missing is reported like any other failure.
  const [zip, sevenZip] = await Promise.all([import('./zip.ts'), import('./seven-zip.ts')]).catch((error: Error) => {
    throw new Refusal(`minix-sched is not fully installed (${error.message})`);
  });
  if (request.job === 'decompress') return { files: [await sevenZip.decompress(source, format, request.limit)] };
  if (request.job === 'list') {
    return { members: await (format === 'zip' ? zip.listMembers(source) : sevenZip.listMembers(source, format)) };
  }
  const { members } = request;
  return {
    files: await (format === 'zip' ? zip.readMembers(source, members) : sevenZip.readMembers(source, format, members)),
  };
}

function failureOf(error: unknown): Answer {
  const { message } = error as Error;
  return { failure: error instanceof Refusal ? message : `it is cut off or damaged${message ? ` (${message})` : ''}` };
}

port.on('message', async ({ request, size }: { request: Request; size: number }) => {
  const source = sourceBehind(window, size);
  const reply = await answer(request, source).catch(failureOf);
  source.close();
  port.postMessage(reply, reply.files?.map(({ buffer }) => buffer as ArrayBuffer) ?? []);
  markAnswered(window);
});
