// `npm test`: sets up what the tests need, and runs the linters and the tests.
//
//     npm test                      the quick run: Node, Chromium and Hermes
//     npm test -- --all             every test on every host, as CI runs them
//     npm test -- resume/rules      only that file or folder of tests/, on every host; add --quick for the quick ones
import { parseArgs } from 'node:util';
import { androidClassPath } from './android.mjs';
import { writeRecipes } from './doc-examples.mjs';
import { prepareApps } from './fixture-apps.mjs';
import { iosProgram } from './ios.mjs';
import { lint } from './lint.mjs';
import { pack } from './pack.mjs';
import { planRun } from './plan.mjs';
import { PROGRAMS } from './programs.mjs';
import { testRust } from './rust.mjs';
import { installDependencies } from '../dependencies.mjs';
import { allowSystemInstalls, root, run, say } from '../system.mjs';

const flag = { type: 'boolean' };
const { values, positionals: names } = parseArgs({
  options: { all: flag, quick: flag, long: flag },
  allowPositionals: true,
});
const isWholeProject = names.length === 0;
const quick = values.quick ?? (isWholeProject && !values.all);
const plan = planRun({ names, quick });
const labelOf = (name) => PROGRAMS[name]?.label ?? `the fixture app "${name}"`;

/** Returns the programs that could not be installed. Tests can skip some hosts, but not under CI. */
function installPrograms() {
  const missing = plan.programs.filter((name) => !PROGRAMS[name].install());
  const required = missing.filter((name) => process.env.CI || !PROGRAMS[name].isOptional);
  if (required.length === 0) return missing;
  throw new Error(`The tests need ${required.map(labelOf).join(' and ')}. See CONTRIBUTING.md for how to install it`);
}

/** Compiles the native code now, so that test files which run at once do not each do so. */
function compileNativeCode(programs) {
  const apps = plan.apps.filter((app) => app !== 'libraries');
  if (programs.includes('android')) apps.forEach(androidClassPath);
  if (programs.includes('ios')) apps.forEach(iosProgram);
}

function runTestFiles(leftOut) {
  say('Running the end-to-end tests');
  const env = { ...process.env, RILL_LEFT_OUT: leftOut.join(), RILL_LONG: values.long ? '1' : '' };
  // Many tests wait on a server or a timer, so three files at once keep two cores busy.
  const flags = ['--test', '--test-reporter=spec', '--test-concurrency=3', '--test-timeout=1800000'];
  run(process.execPath, [...flags, ...plan.files.map((file) => file.path)], { stdio: ['ignore', 1, 2], env });
}

function sayWhatWasLeftOut(missing) {
  if (missing.length > 0) say(`Left out, since they could not be installed: ${missing.map(labelOf).join(', ')}`);
  if (!quick) return;
  say(`Left out hosts: ${plan.leftOut.map(labelOf).join(', ')}`);
  if (plan.filesLeftOut.length > 0) say(`Left out files: ${plan.filesLeftOut.map((file) => file.name).join(', ')}`);
  say('"npm test -- --all" runs everything');
}

allowSystemInstalls();
installDependencies(root);
const missing = installPrograms();
await import('../build/index.mjs');
if (isWholeProject) {
  await lint();
  await testRust();
}
await pack();
writeRecipes();
prepareApps(plan.apps);
compileNativeCode(plan.programs.filter((name) => !missing.includes(name)));
runTestFiles([...plan.leftOut, ...missing]);
sayWhatWasLeftOut(missing);
