// Serves a site from memory, to this computer only.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { InputError } from '../errors.ts';
import { HOME_PAGE, type Site } from './site.ts';

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 8521;
const ANY_FREE_PORT = 0;
/** Another site can point a name of its own at 127.0.0.1, and would then be allowed to read the disk image. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
};

function answer(site: Site, { method, url = '', headers }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, name: string, body: Uint8Array | string): void => {
    response.writeHead(status, {
      'Content-Type': TYPES[extname(name)] ?? 'application/octet-stream',
      // The next server on this port may have another image.
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
      Allow: 'GET, HEAD',
    });
    response.end(body);
  };
  const refuse = (status: number, reason: string): void => send(status, 'error.txt', `${reason}\n`);
  const name = url.replace(/^\/|\?.*/g, '') || HOME_PAGE;
  const contents = site.get(name);
  if (!OWN_HOST.test(headers.host ?? '')) refuse(403, `Open the lab at ${LOOPBACK} or localhost.`);
  else if (method !== 'GET' && method !== 'HEAD') refuse(405, 'The lab can only be read.');
  else if (contents === undefined) refuse(404, 'The lab has no such file.');
  else send(200, name, contents);
}

/** Without a port it takes the usual one, or any other if that is in use. */
export async function serve(site: Site, port?: number): Promise<{ url: string; server: Server }> {
  const server = createServer((request, response) => answer(site, request, response));
  try {
    await once(server.listen(port ?? USUAL_PORT, LOOPBACK), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (port === undefined) return serve(site, ANY_FREE_PORT);
    const cause = { EADDRINUSE: 'it is in use', EACCES: 'permission denied' }[code] ?? message;
    throw new InputError(`cannot listen on port ${port}: ${cause}; choose another, or leave --port out`);
  }
  return { url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`, server };
}
