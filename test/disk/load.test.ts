import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { cachePath } from '../../src/host.ts';
import { loadImage } from '../../src/image/load.ts';
import { loadProxies } from '../../src/image/proxy.ts';
import { scratchFolder } from '../support/cli.ts';
import { file, latin1, rootFiles, sameBytes } from '../support/disks.ts';

const image = rootFiles([file('/etc/motd', 'first edition')], { blocks: 200 });
const gzipped = gzipSync(image);
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const quick = { retrySeconds: 0.001 };
const cacheEntries = () => (existsSync(cachePath('downloads')) ? readdirSync(cachePath('downloads')) : []);
const expectImage = async (loading, expected = image) => expect(sameBytes(await loading, expected)).toBe(true);

beforeEach(() => void vi.stubEnv('MINIX_SCHED_CACHE', scratchFolder()));
afterEach(() => void vi.unstubAllEnvs());

/** A server on loopback. `answer` gets the response and the request's number, from 1. */
async function serve(answer) {
  const server = createServer((_, response) => answer(response, ++site.requests));
  const site = { url: '', requests: 0, server };
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  site.url = `http://127.0.0.1:${server.address().port}/course.img`;
  return site;
}

function saved(bytes) {
  const path = join(scratchFolder(), 'course');
  writeFileSync(path, bytes);
  return path;
}

function breakOff(response, headers = { 'content-length': image.length }) {
  response.writeHead(200, headers).write(image.subarray(0, 9000), () => response.destroy());
}

describe('a local file', () => {
  const notes = latin1('notes');
  test.each([
    ['raw', image],
    ['gzip', gzipped],
    ['zip', zipSync({ 'README.txt': notes, 'minix/disk.img': image, 'minix/small.img': notes })],
    ['zip, stored, with an odd name', zipSync({ bochsrc: notes, hd: image }, { level: 0 })],
  ])('is read as %s, into a buffer of its own', async (_, bytes) => {
    const loaded = await loadImage(saved(bytes), { sha256: sha256(bytes).toUpperCase() });
    await expectImage(loaded);
    expect(loaded.buffer.byteLength).toBe(image.length);
  });

  test('can be named by a file URL', () => expectImage(loadImage(pathToFileURL(saved(image)).href)));

  const disk = new Uint8Array(3 * 2 ** 20);
  const flipped = Buffer.from(zipSync({ 'a.img': image }, { level: 0 }));
  flipped.write('F', flipped.indexOf('first edition'));
  test.each([
    ['a cut gzip file', gzipped.subarray(0, -20), /cannot unpack .*cut off/],
    ['a cut zip file', zipSync({ 'a.img': image }).subarray(0, -30), /cannot unpack/],
    ['a zip file with a changed byte', flipped, /wrong checksum/],
    ['a zip file with two disks', zipSync({ 'a.img': disk, 'b.img': disk }), /several disk images: "a.img", "b.img"/],
    ['an empty zip file', zipSync({}), /holds no file/],
    ['a packed qcow2 image', gzipSync(latin1('QFI\xfb')), /qcow2/],
    ['a large file', disk, /course is larger than the limit of 1 MB/],
    ['a large qcow2 image', Buffer.concat([latin1('QFI\xfb'), disk]), /qcow2/],
    ['a gzip file that grows', gzipSync(disk), /unpacked, is larger than the limit/],
    ['a zip file that grows', zipSync({ 'a.img': disk }), /unpacked, is larger than the limit/],
  ])('is refused as %s', (_, bytes, message) =>
    expect(loadImage(saved(bytes), { maxBytes: 2 ** 20 })).rejects.toThrow(message),
  );

  test('is refused when it is missing, a folder or not the one meant', async () => {
    await expect(loadImage(join(scratchFolder(), 'none'))).rejects.toThrow(/cannot read .*no such file/);
    await expect(loadImage(scratchFolder())).rejects.toThrow(/it is a folder/);
    await expect(loadImage(saved(image), { sha256: sha256('') })).rejects.toThrow(`has the SHA-256 ${sha256(image)}`);
    await expect(loadImage(saved(image), { sha256: 'abc' })).rejects.toThrow(/64 hexadecimal digits/);
  });
});

describe('a download', () => {
  test('follows redirects, reports progress and is then taken from the cache', async () => {
    const site = await serve((response, n) =>
      n < 3 ? response.writeHead(302, { location: `/moved${n}` }).end() : response.end(gzipped),
    );
    const progress = [];
    const first = await loadImage(site.url, { sha256: sha256(gzipped), onProgress: (step) => progress.push(step) });
    await expectImage(first);
    const total = gzipped.length;
    expect([progress[0], progress.at(-1)]).toEqual([
      { received: 0, total },
      { received: total, total },
    ]);
    first.fill(0);
    await expectImage(loadImage(site.url));
    expect(site.requests).toBe(3);
  });

  test('is tried again after a busy server and a broken connection', async () => {
    const answers = [(response) => response.writeHead(503).end(), breakOff, (response) => response.end(image)];
    const site = await serve((response, n) => answers[n - 1](response));
    await expectImage(loadImage(site.url, quick));
  });

  test('replaces a cached copy that is damaged or has another checksum', async () => {
    const second = rootFiles([file('/etc/motd', 'second edition')], { blocks: 200 });
    const site = await serve((response, n) => response.end(n < 3 ? image : second));
    await loadImage(site.url);
    truncateSync(cachePath('downloads', cacheEntries()[0]), 9000);
    await expectImage(loadImage(site.url));
    await expectImage(loadImage(site.url, { sha256: sha256(second) }), second);
    expect([site.requests, cacheEntries().length]).toEqual([3, 1]);
  });

  const endless = (response) => response.write(image, (error) => error || setImmediate(endless, response));
  test.each([
    ['is missing', (response) => response.writeHead(404).end('gone'), {}, /answers 404 Not Found/, 1],
    ['keeps failing', (response) => response.writeHead(500).end(), {}, /answers 500.*tried 3 times/, 3],
    ['breaks off', breakOff, {}, /connection broke/, 3],
    ['breaks off between chunks', (response) => breakOff(response, {}), {}, /connection broke/, 3],
    ['is cut on the server', (response) => response.end(image.subarray(0, 9000)), {}, /is cut off/, 1],
    ['is a sign-in page', (response) => response.end('<html>Sign in'), {}, /web page/, 1],
    ['has another checksum', (response) => response.end(image), { sha256: sha256('') }, /has the SHA-256/, 1],
    ['redirects for ever', (response) => response.writeHead(302, { location: '/' }).end(), {}, /without end/, 11],
    ['declares too much', (response) => response.end(image), { maxBytes: 9000 }, /larger than the limit/, 1],
    ['never ends', endless, { maxBytes: 2 ** 20 }, /larger than the limit of 1 MB/, 1],
    ['never starts', () => {}, { timeoutSeconds: 0.2 }, /silent for 0.2 s \(tried 3 times\)/],
    ['stalls', (response) => response.write('x'), { timeoutSeconds: 0.2 }, /silent for 0.2 s/],
  ])('that %s is refused and not cached', async (_, answer, options, message, requests) => {
    const site = await serve((response) => answer(response));
    const error = await loadImage(site.url, { ...quick, ...options }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    if (requests) expect(site.requests).toBe(requests);
    expect(cacheEntries()).toEqual([]);
  });

  describe('through a proxy', () => {
    /** Nothing but the test's own proxy ever hears this name. */
    const FAR = 'course.invalid/course.img';
    beforeEach(() => {
      for (const name of Object.keys(process.env)) if (/proxy$/i.test(name)) vi.stubEnv(name, '');
    });
    const origin = ({ url }) => new URL(url).host;

    test('sends its name and password, and leaves it out for this computer', async () => {
      const near = await serve((response) => response.end(image));
      const asked = [];
      const proxy = await serve((response) => {
        asked.push([response.req.url, response.req.headers['proxy-authorization']]);
        response.writeHead(302, { location: near.url }).end();
      });
      vi.stubEnv('http_proxy', `http://ann:a%40b@${origin(proxy)}`);
      await expectImage(loadImage(`http://${FAR}`));
      expect(asked).toEqual([[`http://${FAR}`, `Basic ${btoa('ann:a@b')}`]]);
    });

    test('asks for a tunnel for https, and names a proxy that refuses, but not its password', async () => {
      const proxy = await serve(() => {});
      const asked = [];
      proxy.server.on('connect', ({ url }, socket) => {
        asked.push(url);
        socket.end('HTTP/1.1 407 Who\r\ncontent-length: 0\r\n\r\n');
      });
      vi.stubEnv('HTTPS_PROXY', `http://ann:secret@${origin(proxy)}`);
      const { message } = await loadImage(`https://${FAR}`, quick).catch((thrown) => thrown);
      expect(message).toContain(`through the proxy ${origin(proxy)}: the proxy wants a name and a password`);
      expect([asked, message.includes('secret')]).toEqual([['course.invalid:443'], false]);
    });

    test('heeds no_proxy, and refuses a proxy of another kind', async () => {
      const { proxyFor } = await loadProxies();
      const address = new URL(`https://${FAR}`);
      vi.stubEnv('https_proxy', 'proxy.invalid:3128');
      expect(proxyFor(address).href).toBe('http://proxy.invalid:3128/');
      vi.stubEnv('https_proxy', 'socks5://proxy.invalid');
      expect(() => proxyFor(address)).toThrow('Set https_proxy to one such as');
      vi.stubEnv('no_proxy', 'other.invalid,.invalid');
      expect(proxyFor(address)).toBeUndefined();
    });
  });

  test('needs a well-formed http or https address', async () => {
    const site = await serve((response) => response.end(image));
    await expect(loadImage(site.url.replace('http', 'ftp'))).rejects.toThrow(/only http and https/);
    await expect(loadImage('http://')).rejects.toThrow(/cannot download http:\/\/: Invalid URL/);
    expect(site.requests).toBe(0);
  });
});
