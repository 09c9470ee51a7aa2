// Runs Debian's nginx as one process on loopback, with all its files in a temporary folder.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '../../scripts/test/programs.mjs';
import { freePort, startProcess } from './processes.mjs';

const accepts = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy()));
    socket.on('error', () => resolve(false));
  });

/** `settings` is the inside of a `server` block. It serves `folder`, until the test `t` ends. */
export async function startNginx(t, settings = '') {
  const folder = mkdtempSync(join(tmpdir(), 'rill-nginx-'));
  const port = await freePort();
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  const configuration = `
    daemon off;
    master_process off;
    pid nginx.pid;
    error_log stderr notice;
    events {}
    http {
      access_log off;
      ${temporary.join('\n')}
      server {
        listen 127.0.0.1:${port};
        root ${folder};
        ${settings}
      }
    }`;
  writeFileSync(join(folder, 'nginx.conf'), configuration);

  let running;
  async function start() {
    const args = ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
    running = await startProcess(findProgram('nginx'), args, { ready: /\[notice\]/ });
    while (!(await accepts(port))) await sleep(10, undefined, { signal: t.signal });
  }
  await start();
  t.after(() => running.kill().then(() => rmSync(folder, { recursive: true })));
  return { origin: `http://127.0.0.1:${port}`, folder, start, kill: () => running.kill() };
}
