// Asks the archive thread and waits. The libraries are asynchronous and our callers are not, and a thread can be stopped.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError } from '../errors.ts';
import { packagePath } from '../host.ts';
import type { Answer, Request } from './worker.ts';

/** For one pass over one archive. */
const SECONDS = 60;

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly answered: Int32Array;
}

let thread: Thread | undefined;

function start(): Thread {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(packagePath('dist/archive-worker.js'), {
    workerData: { port: port2, answered },
    transferList: [port2],
    execArgv: [],
    // A small young generation is collected often, and with it the buffers of earlier requests.
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  // A thread that dies gives no answer, and that is reported.
  worker.on('error', () => {}).unref();
  return { worker, port: port1, answered };
}

/** `what` is the archive as the user knows it. */
export function ask(request: Request, what: string, seconds = SECONDS): Answer {
  thread ??= start();
  const { worker, port, answered } = thread;
  Atomics.store(answered, 0, 0);
  port.postMessage(request);
  if (Atomics.wait(answered, 0, 0, seconds * 1000) === 'timed-out') {
    void worker.terminate();
    thread = undefined;
    throw new InputError(
      `cannot unpack ${what}: it takes more than ${seconds} seconds; unpack it with another program`,
    );
  }
  const answer = receiveMessageOnPort(port)?.message as Answer;
  if (answer.failure) throw new InputError(`cannot unpack ${what}: ${answer.failure}`);
  return answer;
}
