// `npm run example`: builds the package, installs it in examples/expo-chat, and starts that app with its server.
// Arguments after `--` go to `expo start`.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { installDependencies } from './dependencies.mjs';
import { allowSystemInstalls, root } from './system.mjs';
import { installTarball, pack } from './test/pack.mjs';

const app = join(root, 'examples/expo-chat');

allowSystemInstalls();
installDependencies(root);
await import('./build/index.mjs');
await pack();
installDependencies(app);
installTarball(app);

// Expo needs a newer Node than this project does, so the app brings one.
const node = join(app, 'node_modules/node/bin', process.platform === 'win32' ? 'node.exe' : 'node');
const child = spawn(node, ['--import', 'tsx', 'server/start.ts', ...process.argv.slice(2)], {
  cwd: app,
  stdio: 'inherit',
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 0));
