// The formatters and the linters, for `npm run lint`, `npm run format` and `npm test`.
import { cargoWasm } from '../build/toolchain.mjs';
import { launch, say } from '../system.mjs';

const shown = { stdio: ['ignore', 2, 2] };
const cargo = (...args) => launch('cargo', args, { ...shown, env: { ...process.env, RUSTDOCFLAGS: '-Dwarnings' } });
const tool = (path, ...args) => launch(process.execPath, [`node_modules/${path}`, ...args], shown);

function prettier(mode) {
  const cache = ['--cache', '--cache-location=build/prettier.cache'];
  return tool('prettier/bin/prettier.cjs', mode, '--log-level=warn', ...cache, '.');
}

export async function format() {
  await Promise.all([cargo('fmt', '--all'), prettier('--write')]);
}

async function lintRust() {
  const common = ['--quiet', '--workspace'];
  const denyWarnings = ['--all-targets', '--', '-Dwarnings'];
  await cargo('fmt', '--all', '--check');
  await cargo('clippy', '--locked', ...common, ...denyWarnings);
  await cargoWasm('clippy', [...common, '--exclude', 'rill-bindgen', ...denyWarnings]);
  await cargo('doc', '--locked', ...common, '--no-deps', '--document-private-items');
}

async function lintJavaScript() {
  await prettier('--check');
  await tool('eslint/bin/eslint.js', '--max-warnings=0', '--cache', '--cache-location=build/eslint.cache', '.');
}

export async function lint() {
  say('Checking the format, and linting');
  await Promise.all([lintRust(), lintJavaScript()]);
}
