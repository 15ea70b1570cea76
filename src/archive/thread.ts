// Asks the archive thread and waits. The libraries are asynchronous and our callers are not, and a thread can be stopped.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError } from '../errors.ts';
import { fileError, packagePath } from '../host.ts';
import { type Fill, type Stored, withStored } from './source.ts';
import { newWindow, serve, type Window } from './window.ts';
import type { Answer, Request } from './worker.ts';

/** For one pass over one archive. */
const SECONDS = 60;

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly window: Window;
}

let thread: Thread | undefined;

function start(): Thread {
  const { port1, port2 } = new MessageChannel();
  const window = newWindow();
  const worker = new Worker(packagePath('dist/archive-worker.js'), {
    workerData: { port: port2, window },
    transferList: [port2],
    execArgv: [],
    // A small young generation is collected often, and with it the buffers of earlier requests.
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  // A thread that dies gives no answer, and that is reported.
  worker.on('error', () => {}).unref();
  return { worker, port: port1, window };
}

/** Undefined if the time runs out. */
function exchange(request: Request, size: number, fill: Fill): Answer | undefined {
  const own = thread ?? start();
  // A thread that is left in the middle of a request is of no further use.
  thread = undefined;
  try {
    own.port.postMessage({ request, size });
    if (serve(own.window, fill, SECONDS)) thread = own;
  } finally {
    if (!thread) void own.worker.terminate();
  }
  return thread && (receiveMessageOnPort(own.port)?.message as Answer);
}

/** `what` is the archive as the user knows it. */
export function ask(stored: Stored, request: Request, what: string): Answer {
  let answer: Answer | undefined;
  try {
    answer = withStored(stored, (size, fill) => exchange(request, size, fill));
  } catch (error) {
    throw fileError('read', what, error);
  }
  answer ??= { failure: `it takes more than ${SECONDS} seconds; unpack it with another program` };
  if (answer.failure) throw new InputError(`cannot unpack ${what}: ${answer.failure}`);
  return answer;
}
