// Decides which test files a run has, and what must be set up for them. Called by index.mjs.
//
// A test file says what it needs in comments at its top:
//
//     // Apps: oldest, newest, expo, libraries       fixture apps in tests/hosts/react-native/
//     // Needs: chromium, android                    programs of programs.mjs
//     // Only with --all: it takes a minute.         keeps the file out of the quick run
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROGRAMS } from './programs.mjs';
import { root } from '../system.mjs';

/** The quick run sets up none of these. Tests skip what needs them, so the rest of their file still runs. */
const NOT_QUICK = ['firefox', 'webkit', 'android', 'ios', 'oldest', 'expo'];

const SUFFIX = '.test.mjs';

function testFilesIn(folder) {
  return readdirSync(join(root, 'tests', folder))
    .filter((name) => name.endsWith(SUFFIX))
    .map((name) => `${folder}/${name.slice(0, -SUFFIX.length)}`);
}

function describeFile(name) {
  const path = join('tests', name + SUFFIX);
  const source = readFileSync(join(root, path), 'utf8');
  const listAfter = (label) => new RegExp(`^// ${label}: (.+)`, 'm').exec(source)?.[1].split(', ') ?? [];
  const programs = listAfter('Needs');
  const unknown = programs.find((program) => !(program in PROGRAMS));
  if (unknown) throw new Error(`${path} needs "${unknown}", which scripts/test/programs.mjs does not know`);
  const isQuick = !/^\/\/ Only with --all: /m.test(source);
  return { name, path, programs, apps: listAfter('Apps'), isQuick };
}

function allFiles() {
  const folders = readdirSync(join(root, 'tests'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.flatMap(({ name }) => testFilesIn(name)).map(describeFile);
}

/** A name is that of a file, as `resume/rules`, or of a folder, as `resume`. A file's whole path will do too. */
function pick(files, typed) {
  const name = typed.replace(/^tests\/|\.test\.mjs$|\/$/g, '');
  const found = files.filter((file) => file.name === name || file.name.startsWith(`${name}/`));
  if (found.length > 0) return found;
  throw new Error(`No test file is called "${typed}". There are: ${files.map((file) => file.name).join(', ')}`);
}

/** `names` picks files, or is empty for every file. `quick` leaves out the slow hosts, and slow files not picked. */
export function planRun({ names, quick }) {
  const all = allFiles();
  const candidates = names.length > 0 ? [...new Set(names.flatMap((name) => pick(all, name)))] : all;
  const files = candidates.filter((file) => file.isQuick || !quick || names.length > 0);
  const leftOut = quick ? NOT_QUICK : [];
  const needed = (kind) => [...new Set(files.flatMap((file) => file[kind]))].filter((name) => !leftOut.includes(name));
  return {
    files,
    filesLeftOut: candidates.filter((file) => !files.includes(file)),
    programs: needed('programs'),
    apps: needed('apps'),
    leftOut,
  };
}
