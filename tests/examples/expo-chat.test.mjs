// examples/expo-chat with the packed package: its types, its export, its screens in Chromium, and its device checks on
// the real networking code of Android, iOS and Expo's Android. Expo's Swift is a stand-in. None of this is a phone.
// Apps: expo
// Needs: chromium, android, ios
// Only with --all: it exports the app for three platforms.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { root } from '../../scripts/system.mjs';
import { expoClassPath } from '../../scripts/test/android.mjs';
import { appFolder } from '../../scripts/test/fixture-apps.mjs';
import { leftOut } from '../../scripts/test/left-out.mjs';
import { runnerOf } from '../support/libraries.mjs';
import { copyApp, copyOfApp, exportApp } from './expo-chat/export.mjs';
import { testScreens } from './expo-chat/screens.mjs';
import { scriptedAnswer, startAppServer } from './expo-chat/server.mjs';

const execute = promisify(execFile);
const packages = join(appFolder('expo'), 'node_modules');

// Compiling blocks this process, so it comes before the tests begin.
if (!leftOut('android')) expoClassPath(59);

const server = await startAppServer();
after(server.close);
copyApp();
const { web, native } = exportApp(server);

for (const [name, project] of [
  ['the app', copyOfApp],
  ['its server', join(root, 'examples/expo-chat/server')],
]) {
  test(`${name} passes the strict type check`, async () => {
    const tsc = join(packages, 'typescript/bin/tsc');
    const { stdout, code } = await execute(process.execPath, [tsc, '--project', project]).catch((error) => error);
    assert.deepEqual({ stdout, code }, { stdout: '', code: undefined });
  });
}

describe('the web build in Chromium', () => testScreens(web, server));

for (const build of native) {
  const { platform, bundle } = build;

  test(`the ${platform} bundle compiles for Hermes`, async () => {
    const binaries = { linux: 'linux64-bin', darwin: 'osx-bin' }[process.platform];
    const hermesc = join(packages, 'hermes-compiler/hermesc', binaries, 'hermesc');
    await assert.doesNotReject(execute(hermesc, ['-w', '-O0', '-emit-binary', '-out', `${bundle}.hbc`, bundle]));
  });

  test(`on the native code of ${platform}`, { skip: leftOut(platform) }, async (t) => {
    const found = JSON.parse(JSON.stringify(await runnerOf('expo', build, { origin: server.url })({})));

    await t.test('the app registers itself, and knows its versions', () => {
      assert.ok(found.apps.includes('main'));
      assert.equal(found.versions.System, { ios: 'iOS 26.1', android: 'Android 16 (API 36), Stand-in' }[platform]);
      assert.deepEqual([found.versions['React Native'], found.versions.Expo], ['0.89.1', '59.0.1']);
    });

    await t.test('an answer survives a cut', () => {
      assert.equal(found.chat.answer, scriptedAnswer(platform));
      assert.match(found.chat.states.join(), /^open,.*reconnecting,open.*,done$/);
    });

    await t.test("the two transports are Expo's fetch and React Native's networking", () => {
      const gzips = (urls) => urls.filter((url) => url.endsWith('/gzip')).length;
      assert.deepEqual([gzips(found.sentByExpo), gzips(found.sentByReactNative), found.checks.length], [1, 1, 58]);
    });

    for (const { id, transport, passed, detail } of found.checks) {
      await t.test(`${id} through ${transport}${passed && detail ? `: ${detail}` : ''}`, () =>
        assert.ok(passed, detail),
      );
    }
  });
}
