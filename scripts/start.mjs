// `npm start`: builds the package and serves the demo page.
import { serveDemo } from '../www/server.mjs';
import { installDependencies } from './dependencies.mjs';
import { allowSystemInstalls, root } from './system.mjs';

if (!process.argv.includes('--no-build')) {
  allowSystemInstalls();
  installDependencies(root);
  await import('./build/index.mjs');
}

const port = Number(process.env.PORT ?? 8080);
const url = await serveDemo(port).catch((error) =>
  error.code === 'EADDRINUSE' ? serveDemo(0) : Promise.reject(error),
);
console.log(`The demo is at ${url}`);
