// One file over HTTP, through a proxy if one is set, with a size limit, a time-out and retries.
import type { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../errors.ts';
import { loadProxies } from './proxy.ts';
import { tooLarge } from './unpack.ts';

export interface DownloadProgress {
  /** Bytes so far. A retry starts again from 0. */
  readonly received: number;
  /** Missing when the server does not say. */
  readonly total?: number;
}

export interface DownloadOptions {
  readonly onProgress?: (progress: DownloadProgress) => void;
  readonly maxBytes: number;
  /** How long the server may stay silent. */
  readonly timeoutSeconds?: number;
  /** The pause before the first retry. It doubles each time. */
  readonly retrySeconds?: number;
}

const ATTEMPTS = 3;
const REDIRECTS = 10;
const PROXY_WANTS_PASSWORD = 407;
const BUSY = new Set([408, 429]);

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'the server refuses the connection',
  ECONNRESET: 'the connection broke',
  ERR_STREAM_PREMATURE_CLOSE: 'the connection broke',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'the host name cannot be looked up',
};

/** How the latest request went out. */
interface Route {
  proxy?: URL | undefined;
}

function failure(url: string, cause: string, { proxy }: Route = {}): InputError {
  const through = proxy ? ` through the proxy ${proxy.host}` : '';
  return new InputError(
    `cannot download ${url}${through}: ${cause}. Check the address, or download it yourself and give the file`,
  );
}

/** Throws an InputError when trying again would not help. */
async function attempt(
  url: string,
  { onProgress, maxBytes, timeoutSeconds = 30 }: DownloadOptions,
  route: Route,
): Promise<Uint8Array> {
  const [{ default: fetch }, { proxyFor, agentFor }] = await Promise.all([import('node-fetch'), loadProxies()]);
  // Asked again at each redirect, which may lead to another host.
  const agent = (address: URL): Agent | undefined => {
    route.proxy = proxyFor(address);
    return route.proxy && agentFor(address, route.proxy);
  };
  const connection = new AbortController();
  const silence = setTimeout(() => connection.abort(), 1000 * timeoutSeconds);
  try {
    // Without transfer compression, the length and the checksum are those of the file itself.
    const response = await fetch(url, { signal: connection.signal, follow: REDIRECTS, compress: false, agent });
    const { status, statusText, headers, body } = response;
    // The abort below reports itself on a body that was left unread.
    body?.on('error', () => {});
    const answer = `the server answers ${status} ${statusText}`.trim();
    if (status >= 500 || BUSY.has(status)) throw new Error(answer);
    if (status === PROXY_WANTS_PASSWORD) {
      throw failure(url, 'the proxy wants a name and a password, as in http://NAME:PASSWORD@HOST:PORT', route);
    }
    if (status !== 200 || !body) throw failure(url, answer, route);
    const total = Number(headers.get('content-length')) || undefined;
    if (total && total > maxBytes) throw tooLarge(url, maxBytes);

    const chunks: Buffer[] = [];
    let received = 0;
    onProgress?.({ received, total });
    for await (const chunk of body as AsyncIterable<Buffer>) {
      silence.refresh();
      received += chunk.length;
      if (received > maxBytes) throw tooLarge(url, maxBytes);
      chunks.push(chunk);
      onProgress?.({ received, total });
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (connection.signal.aborted) throw new Error(`the server was silent for ${timeoutSeconds} s`);
    if ((error as { type?: string }).type === 'max-redirect') throw failure(url, 'it redirects without end');
    throw error instanceof TypeError ? failure(url, error.message.replace(/\.$/, '')) : error;
  } finally {
    clearTimeout(silence);
    connection.abort();
  }
}

export async function download(url: string, options: DownloadOptions): Promise<Uint8Array> {
  const route: Route = {};
  for (let tries = 1; ; tries++) {
    try {
      return await attempt(url, options, route);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { code = '', message } = error as NodeJS.ErrnoException;
      if (tries === ATTEMPTS) throw failure(url, `${CAUSES[code] ?? message} (tried ${ATTEMPTS} times)`, route);
      await sleep(1000 * (options.retrySeconds ?? 1) * 2 ** (tries - 1));
    }
  }
}
