// Compiles React Native's own Android networking, as a fixture app has it installed, to run on a plain JVM.
import { readFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { cached, filesIn } from './cache.mjs';
import { expoSources, KOTLIN, SDKS } from './expo-sdks.mjs';
import { reactNativeOf } from './fixture-apps.mjs';
import { aptInstall, output, root, run, runQuietly, say, which } from '../system.mjs';

const ours = join(root, 'tests/hosts/react-native/android');

/** Which files to take from each folder of React Native's source. What they need besides is in stubs/. */
const TAKEN = {
  'modules/network': /^(?!InspectorNetworkReporter)/,
  'modules/blob': /^(?!BlobProvider)/,
  'module/annotations': /^ReactModule\./,
  common: /^ReactConstants\./,
  'common/annotations': /^UnstableReactNativeAPI\./,
  'common/network': /^OkHttpCallUtil\./,
  bridge: /^(JavaOnly|(Readable|Writable)(?!Native)|Dynamic(FromMap|FromArray)?\.|(Promise|Callback|ReactMethod)\.)/,
};

/** A folder with the jars that a pom.xml names. */
function jarsOf(pom, versions = []) {
  return cached('jars', [versions, readFileSync(pom, 'utf8')], (draft) => {
    say(`Fetching the jars of ${relative(root, pom)} with Maven (once)`);
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';
    const properties = [...versions, `outputDirectory=${draft}`, `markersDirectory=${draft}`];
    runQuietly('mvn', ['--batch-mode', '--quiet', '--file', pom, ...properties.map((each) => `-D${each}`), goal]);
  });
}

/** Kotlin, OkHttp and Okio, in the versions that this React Native names. */
function fetchJars(reactNative) {
  const catalogue = readFileSync(join(reactNative, 'gradle/libs.versions.toml'), 'utf8');
  const versions = Array.from(
    catalogue.matchAll(/^(kotlin|okhttp|okio) = "(.+)"/gm),
    ([, name, is]) => `${name}=${is}`,
  );
  const folder = jarsOf(join(ours, 'pom.xml'), versions);
  return {
    compiler: filesIn(folder, /\.jar$/),
    libraries: filesIn(folder, /^(okhttp|okio|gson|kotlin-stdlib|annotations).*\.jar$/),
  };
}

function compile(sources, { compiler, libraries }, classes) {
  const jvm = ['-XX:TieredStopAtLevel=1', '-cp', compiler.join(delimiter)];
  const options = ['-nowarn', '-no-stdlib', '-no-reflect', '-cp', libraries.join(delimiter), '-d', classes];
  run('java', [...jvm, 'org.jetbrains.kotlin.cli.jvm.K2JVMCompiler', ...options, ...sources]);
  const java = sources.filter((file) => file.endsWith('.java'));
  if (java.length > 0) run('javac', ['-cp', [classes, ...libraries].join(delimiter), '-d', classes, ...java]);
}

/** The class path of an app's native modules and of the bridge to them. It compiles them if they have changed. */
export function androidClassPath(app) {
  const reactNative = reactNativeOf(app);
  const theirs = join(reactNative, 'ReactAndroid/src/main/java/com/facebook/react');
  const sources = [
    ...Object.entries(TAKEN).flatMap(([folder, pattern]) => filesIn(join(theirs, folder), pattern)),
    ...filesIn(join(ours, 'stubs')),
    ...filesIn(join(ours, 'bridge')),
  ];
  const jars = fetchJars(reactNative);
  const inputs = [output('javac', ['-version']), jars, sources.map((file) => readFileSync(file, 'utf8'))];
  const classes = cached('android', inputs, (draft) => {
    say(`Compiling the Android networking of the ${app} React Native app (about a minute, once)`);
    compile(sources, jars, draft);
  });
  return [classes, ...jars.libraries].join(delimiter);
}

/** The same with the `fetch` of an Expo SDK in front. Its bridge's class is `bridge.ExpoBridgeKt`. */
export function expoClassPath(sdk) {
  const { app } = SDKS[sdk];
  const more = filesIn(jarsOf(join(ours, 'expo/pom.xml')), /^(okio|zstd|dec|kotlinx).*\.jar$/);
  const libraries = [...more, androidClassPath(app)];
  const sources = [
    ...filesIn(join(expoSources(sdk), KOTLIN)),
    ...filesIn(join(ours, 'expo/stubs')),
    join(ours, 'expo/ExpoBridge.kt'),
  ];
  const classes = cached('android', [libraries, sources.map((file) => readFileSync(file, 'utf8'))], (draft) => {
    say(`Compiling the Android fetch of Expo ${sdk} (once)`);
    compile(sources, { compiler: fetchJars(reactNativeOf(app)).compiler, libraries }, draft);
  });
  return [classes, ...libraries].join(delimiter);
}

/** Installs a JDK (11 or later) and Maven if they are missing. Returns whether both are there. */
export function installJava() {
  // macOS has a `javac` even where it has no JDK.
  const hasJdk = () => Number(/\d+/.exec(output('javac', ['-version']))) >= 11;
  const missing = () => [...(hasJdk() ? [] : ['default-jdk-headless']), ...(which('mvn') ? [] : ['maven'])];
  if (missing().length > 0) aptInstall(missing());
  return missing().length === 0;
}
