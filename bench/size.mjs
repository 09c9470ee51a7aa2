import { appFolder } from '../scripts/test/fixture-apps.mjs';
import { installDependencies } from '../scripts/dependencies.mjs';
import { SIZE_LIMITS, sizeOf } from '../scripts/bench/sizes.mjs';
import { root } from '../scripts/system.mjs';
import { row } from './table.mjs';

export default async function size() {
  installDependencies(appFolder('oldest'));
  const [auto, native] = ["import 'rill-fetch/auto';", { native: true }];
  const all = (...names) => names.map((name, index) => `export * as m${index} from '${name}';`).join('');
  const inApp = { ...native, resolveDir: appFolder('oldest') };
  const [browser, phone] = [await sizeOf(auto), await sizeOf(auto, native)];
  row(
    'Size: rill-fetch/auto in a browser',
    {
      rill: browser,
      'whatwg-fetch': await sizeOf(all('whatwg-fetch'), inApp),
      'fetch-readablestream': await sizeOf(all('fetch-readablestream'), { resolveDir: root }),
      budget: SIZE_LIMITS.browser,
    },
    { budget: 1 },
    'KB',
  );
  row(
    'Size: rill-fetch/auto on React Native, with its streams',
    {
      rill: phone,
      'react-native-fetch-api': await sizeOf(all('react-native-fetch-api'), inApp),
      'the same with streams': await sizeOf(all('react-native-fetch-api', 'web-streams-polyfill'), inApp),
      'the same with streams and text-encoding': await sizeOf(
        all('react-native-fetch-api', 'web-streams-polyfill', 'text-encoding'),
        inApp,
      ),
      budget: SIZE_LIMITS.native,
    },
    { budget: 1 },
    'KB',
  );
  row('Size: rill-fetch/js', { rill: await sizeOf(all('rill-fetch/js')) }, {}, 'KB');
  for (const name of ['rill-fetch/download', 'rill-fetch/resume']) {
    row(`Size: what ${name} adds`, { rill: (await sizeOf(auto + all(name))) - browser }, {}, 'KB');
  }
}
