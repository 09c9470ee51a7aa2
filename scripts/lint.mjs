// `npm run lint` checks the format and runs the linters. `npm run format` adds `--format`, and rewrites the files.
import { installDependencies } from './dependencies.mjs';
import { root } from './system.mjs';
import { format, lint } from './test/lint.mjs';

installDependencies(root);
await (process.argv.includes('--format') ? format() : lint());
