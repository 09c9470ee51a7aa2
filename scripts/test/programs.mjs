// The programs that a test file can name in its line `// Needs:`, and how the runner installs each.
import { existsSync } from 'node:fs';
import { installJava } from './android.mjs';
import { installBrowsers } from './browsers.mjs';
import { installGnustep } from './ios.mjs';
import { aptInstall, which } from '../system.mjs';

const browser = (name) => () => installBrowsers([name]).length === 0;

/** Debian keeps servers in /usr/sbin, which is not on an ordinary user's PATH. */
export const findProgram = (name) => which(name) ?? [`/usr/sbin/${name}`].find(existsSync);

const fromDebian = (program, debianPackage) => () => Boolean(findProgram(program)) || aptInstall([debianPackage]);

/** `install` adds the program if it is missing, and returns whether it is there. Tests skip an optional one. */
export const PROGRAMS = {
  chromium: { label: 'Chromium', install: browser('chromium') },
  firefox: { label: 'Firefox', install: browser('firefox'), isOptional: true },
  webkit: { label: 'WebKit', install: browser('webkit'), isOptional: true },
  android: { label: "Android's real code (a JDK and Maven)", install: installJava, isOptional: true },
  ios: { label: 'the real code of iOS (clang 14 and GNUstep)', install: installGnustep, isOptional: true },
  nginx: { label: 'nginx', install: fromDebian('nginx', 'nginx-light') },
  redis: { label: 'Redis', install: fromDebian('redis-server', 'redis-server') },
};
