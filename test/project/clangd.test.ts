import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, realpathSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { tool } from '../support/tools.ts';
import { stockProject } from './support.ts';

/** Opens a file in clangd, as an editor does. The result says where a name on the file's last line is defined. */
async function openInClangd(lab, file, lastLine) {
  const clangd = spawn(tool('clangd'), [], { cwd: lab, stdio: ['pipe', 'pipe', 'ignore'] });
  const closed = once(clangd, 'close');
  onTestFinished(async () => {
    clangd.kill();
    await closed;
  });
  const messages = [];
  let unread = '';
  clangd.stdout.setEncoding('latin1').on('data', (text) => {
    unread += text;
    for (;;) {
      const [header, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(unread) ?? [];
      if (!header || unread.length < header.length + Number(length)) return;
      messages.push(JSON.parse(unread.slice(header.length, header.length + Number(length))));
      unread = unread.slice(header.length + Number(length));
    }
  });
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    clangd.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  const hear = async (matches) => {
    while (!messages.some(matches)) await once(clangd.stdout, 'data');
    return messages.find(matches);
  };
  let lastId = 0;
  const ask = async (method, params) => {
    const id = ++lastId;
    send({ id, method, params });
    return (await hear((message) => message.id === id)).result;
  };

  const uri = pathToFileURL(join(lab, file)).href;
  const text = readFileSync(join(lab, file), 'utf8') + lastLine;
  await ask('initialize', { rootUri: pathToFileURL(lab).href, capabilities: {} });
  send({ method: 'textDocument/didOpen', params: { textDocument: { uri, languageId: 'c', version: 1, text } } });
  const { params } = await hear(({ method }) => method === 'textDocument/publishDiagnostics');
  expect(params.diagnostics).toEqual([]);
  return async (name) => {
    const position = { line: text.split('\n').length - 1, character: lastLine.indexOf(name) };
    const [place] = await ask('textDocument/definition', { textDocument: { uri }, position });
    const path = fileURLToPath(place.uri);
    return `${relative(realpathSync(lab), path)}: ${readFileSync(path, 'utf8').split('\n')[place.range.start.line]}`;
  };
}

const USES = 'void uses(void) { if (rdy_head[0]->p_pid < NR_PROCS) lock_sched(); }';

test.skipIf(!tool('clangd')).each(['as init wrote it', 'in a clone'])(
  'clangd finds rdy_head from clock.c, %s',
  async (how) => {
    const lab = await stockProject();
    if (how === 'in a clone') rmSync(join(lab, 'compile_commands.json'));
    const definitionOf = await openInClangd(lab, 'src/kernel/clock.c', USES);
    expect(await definitionOf('rdy_head')).toMatch(/^src.kernel.proc\.h: .*\*rdy_head\[/);
    expect(await definitionOf('NR_PROCS')).toMatch(/^include.minix.config\.h: #define NR_PROCS/);
    if (how === 'in a clone') return;
    // A body in another file is known once clangd has indexed the project.
    await expect
      .poll(() => definitionOf('lock_sched'), { timeout: 60_000 })
      .toMatch(/^src.kernel.proc\.c: PUBLIC void/);
  },
);
