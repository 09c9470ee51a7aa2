// Finds, installs and starts the three browser engines.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { aptInstall, isRoot, which } from '../system.mjs';

export const chromiumFlags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-dev-shm-usage',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
  ...(isRoot ? ['--no-sandbox'] : []),
];

// No name but localhost resolves, so none of Firefox's own services reach the network.
const firefoxPreferences = {
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.manage-offline-status': false,
  'network.trr.mode': 5,
  'app.update.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.aboutwelcome.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'termsofuse.bypassNotification': true,
  'dom.max_script_run_time': 0,
};

const miniBrowser = () =>
  (existsSync('/usr/lib') ? readdirSync('/usr/lib') : [])
    .flatMap((folder) => ['4.1', '4.0'].map((version) => `/usr/lib/${folder}/webkit2gtk-${version}/MiniBrowser`))
    .find(existsSync);

const engines = {
  chromium: {
    packages: ['chromium', 'chromium-driver', 'fonts-dejavu-core'],
    find: () => process.env.CHROMIUM ?? which('chromium', 'chromium-browser', 'google-chrome'),
    command: (path, url, profile) => [
      path,
      '--headless',
      '--remote-debugging-port=0',
      '--js-flags=--expose-gc',
      ...chromiumFlags,
      `--user-data-dir=${profile}`,
      url,
    ],
  },
  firefox: {
    packages: ['firefox-esr'],
    find: () => process.env.FIREFOX ?? which('firefox-esr', 'firefox'),
    command(path, url, profile) {
      const lines = Object.entries(firefoxPreferences).map(([name, value]) => `user_pref("${name}", ${value});`);
      writeFileSync(join(profile, 'user.js'), lines.join('\n'));
      return [path, '--headless', '--no-remote', '--profile', profile, url];
    },
  },
  webkit: {
    packages: ['webkit2gtk-driver', 'xvfb', 'xauth'],
    find: () => which('xvfb-run') && miniBrowser(),
    command: (path, url) => ['xvfb-run', '--auto-servernum', path, url],
  },
};

export const engineNames = Object.keys(engines);
export const findBrowser = (name) => engines[name].find();

/** Installs what is missing, and returns the engines that are missing still. */
export function installBrowsers(names = engineNames) {
  const missing = (name) => !findBrowser(name) || (name === 'chromium' && !which('chromedriver'));
  for (const name of names.filter(missing)) aptInstall(engines[name].packages);
  return names.filter(missing);
}

/** Opens `url` in a new profile, and returns the function that closes the browser. */
export function openBrowser(name, url) {
  const profile = mkdtempSync(join(tmpdir(), 'rill-browser-'));
  const [command, ...args] = engines[name].command(findBrowser(name), url, profile);
  const env = {
    ...process.env,
    HOME: profile,
    TMPDIR: profile,
    NO_AT_BRIDGE: '1',
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  if (isRoot) env.WEBKIT_DISABLE_SANDBOX_THIS_IS_DANGEROUS = '1';
  const child = spawn(command, args, { env, detached: true, stdio: 'ignore' });
  const exited = once(child, 'exit');
  return async () => {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGTERM');
    await exited;
    rmSync(profile, { recursive: true, force: true, maxRetries: 20 });
  };
}
