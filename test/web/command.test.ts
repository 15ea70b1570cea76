import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serve } from '../../src/web/server.ts';
import { cli, scratchFolder } from '../support/cli.ts';

async function serveOnePage() {
  const { url, server } = await serve(new Map([['index.html', 'the page']]), 0);
  onTestFinished(() => server.close().closeAllConnections());
  return { url, ...server.address() };
}

test('the server listens on loopback, and gives out its own files under its own name only', async () => {
  const { address, port, url } = await serveOnePage();
  const status = (options) =>
    new Promise((resolve) => get({ host: address, port, ...options }, (reply) => resolve(reply.resume().statusCode)));
  expect(address).toBe('127.0.0.1');
  expect(await (await fetch(`${url}?from=mail`)).text()).toBe('the page');
  expect(await status({ headers: { host: `localhost:${port}` } })).toBe(200);
  expect(await status({ path: '/../package.json' })).toBe(404);
  expect(await status({ method: 'POST' })).toBe(405);
  expect(await status({ headers: { host: 'elsewhere.example' } })).toBe(403);
});

test('a port that is in use is refused with the cure', async () => {
  const { port } = await serveOnePage();
  const { status, stderr } = await cli(['web', '--port', String(port)]);
  expect(status).toBe(2);
  expect(stderr).toContain(`cannot listen on port ${port}: it is in use; choose another`);
});

test.each([
  [['--port', '70000'], 'from 0 to 65535'],
  [['--port', 'http'], 'from 0 to 65535'],
  [['--port', '0', '--out', 'site'], 'cannot go with --port'],
])('web %j is refused', async (args, message) => {
  expect(await cli(['web', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("--out replaces an earlier lab, and never a file of the user's own", async () => {
  const cwd = scratchFolder();
  const inSite = (name) => join(cwd, 'site', name);
  mkdirSync(inSite(''));
  writeFileSync(inSite('index.html'), 'mine');
  const refused = await cli(['web', '--out', 'site'], { cwd });
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('is no part of a lab') });
  expect(readdirSync(inSite(''))).toEqual(['index.html']);
  expect(readFileSync(inSite('index.html'), 'utf8')).toBe('mine');

  expect((await cli(['web', '--out', 'site/lab'], { cwd })).status).toBe(0);
  writeFileSync(inSite('lab/notes.txt'), 'mine');
  writeFileSync(inSite('lab/lab.js'), 'old');
  expect((await cli(['web', '--out', 'site/lab'], { cwd })).status).toBe(0);
  expect(readFileSync(inSite('lab/notes.txt'), 'utf8')).toBe('mine');
  expect(readFileSync(inSite('lab/lab.js'), 'utf8')).not.toBe('old');
});
