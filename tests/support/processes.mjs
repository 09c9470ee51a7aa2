// Starts real servers, such as Redis and nginx, as processes of their own on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

/** For programs that cannot choose a free port by themselves. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a program, and resolves once it prints a line that matches `ready`. `output` has all that it printed. */
export async function startProcess(command, args, { ready, ...options }) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const exited = once(child, 'close');
  const started = {
    child,
    output: '',
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
  started.match = await new Promise((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        started.output += `${line}\n`;
        if (ready.test(line)) resolve(ready.exec(line));
      });
    }
    exited.then(() => reject(new Error(`${command} ended:\n${started.output}`)), reject);
  });
  return started;
}
