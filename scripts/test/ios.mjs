// Compiles React Native's own iOS networking, as a fixture app has it installed, to run on Linux with GNUstep.
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cached, filesIn } from './cache.mjs';
import { reactNativeOf } from './fixture-apps.mjs';
import { aptInstall, output, root, run, say, which } from '../system.mjs';

const ours = join(root, 'tests/hosts/react-native/ios');
/** stubs/runtime.cpp depends on how this version lays out a class. */
const CLANG = 'clang++-14';
const GNUSTEP = '/usr/include/GNUstep';
const PACKAGES = ['clang-14', 'libgnustep-base-dev', 'libobjc-12-dev', 'libblocksruntime-dev', 'zlib1g-dev'];

const TAKEN = [
  'Network/RCTNetworking.mm',
  'Network/RCTNetworkTask.mm',
  'Network/RCTHTTPRequestHandler.mm',
  'Network/RCTDataRequestHandler.mm',
  'Network/RCTFileRequestHandler.mm',
  'Blob/RCTBlobManager.mm',
  'Blob/RCTFileReaderModule.mm',
];

/** What those files import, and stubs/prelude.h declares instead. */
const EMPTY_HEADERS = `
  FBReactNativeSpec/FBReactNativeSpec MobileCoreServices/MobileCoreServices jsi/jsi objc/blocks_runtime
  react/featureflags/ReactNativeFeatureFlags ReactCommon/RCTTurboModule ReactCommon/RCTTurboModuleWithJSIBindings
  React/RCTAssert React/RCTBridge React/RCTBridgeModule React/RCTBridgeProxy React/RCTConvert React/RCTEventEmitter
  React/RCTLog React/RCTMockDef React/RCTUtils React/RCTWebSocketModule`.match(/\S+/g);

const COMPILING = `
  -std=c++20 -w -fPIC -fblocks -fobjc-arc -fobjc-runtime=gnustep-1.8 -Xclang -fobjc-dispatch-method=legacy
  -fconstant-string-class=NSConstantString -DGNUSTEP -DGNUSTEP_BASE_LIBRARY=1 -DGNU_RUNTIME=1`.match(/\S+/g);

/** The blocks runtime comes first, since GNUstep exports a `_Block_copy` of its own that copies nothing. */
const LINKING = '-Wl,--wrap=__objc_exec_class,--wrap=objc_getProperty -lBlocksRuntime -lgnustep-base -lobjc -lz'.split(
  ' ',
);

/** Where GCC keeps the headers of its Objective-C runtime. */
const gccHeaders = () => dirname(output('gcc', ['-print-file-name=include/objc']) ?? '');

function writeHeaders(reactNative, include) {
  for (const name of EMPTY_HEADERS) {
    mkdirSync(dirname(join(include, name)), { recursive: true });
    writeFileSync(join(include, `${name}.h`), '');
  }
  const theirs = [
    ...filesIn(join(reactNative, 'Libraries/Network'), /^RCT.*\.h$/),
    ...filesIn(join(reactNative, 'Libraries/Blob'), /^RCT.*\.h$/),
    ...filesIn(join(reactNative, 'React/Base'), /^RCT(URLRequest.*|Invalidating|Initializing)\.h$/),
  ];
  for (const file of theirs) symlinkSync(file, join(include, 'React', basename(file)));
  // An inline function of GCC's reads a field of an `id`, and three return `Protocol **`. ARC refuses both.
  const runtime = readFileSync(join(gccHeaders(), 'objc/runtime.h'), 'utf8');
  const allowed = runtime.replaceAll('object->class_pointer', 'Nil').replaceAll('Protocol **', 'void *');
  writeFileSync(join(include, 'objc/runtime.h'), allowed);
}

function compile(sources, folder) {
  const [gcc, prelude] = [gccHeaders(), join(folder, 'prelude.pch')];
  const flags = [...COMPILING, `-I${folder}`, `-I${GNUSTEP}`, `-idirafter${gcc}`, `-idirafter${gcc}/objc`];
  run(CLANG, [...flags, '-x', 'objective-c++-header', join(ours, 'stubs/prelude.h'), '-o', prelude]);
  run(CLANG, [...flags, '-include-pch', prelude, '-c', ...sources], { cwd: folder });
  const objects = sources.map((file) => `${basename(file, '.mm')}.o`);
  const runtime = join(ours, 'stubs/runtime.cpp');
  run(CLANG, ['-w', `-idirafter${gcc}`, runtime, ...objects, '-o', 'device', ...LINKING], { cwd: folder });
}

/** The path of a program with an app's native modules and the bridge to them. It compiles them if they have changed. */
export function iosProgram(app) {
  const reactNative = reactNativeOf(app);
  // Ours come first, since a class must be registered before its children.
  const files = [
    ...filesIn(join(ours, 'stubs')),
    ...filesIn(join(ours, 'bridge')),
    ...TAKEN.map((name) => join(reactNative, 'Libraries', name)),
  ];
  const texts = [new URL(import.meta.url), ...files].map((file) => readFileSync(file, 'utf8'));
  const folder = cached('ios', [output(CLANG, ['--version']), texts], (draft) => {
    say(`Compiling the iOS networking of the ${app} React Native app (once)`);
    writeHeaders(reactNative, draft);
    compile(
      files.filter((file) => file.endsWith('.mm')),
      draft,
    );
  });
  return join(folder, 'device');
}

/** Installs clang and GNUstep if they are missing. Returns whether they are there. */
export function installGnustep() {
  const headers = () => [GNUSTEP, join(gccHeaders(), 'objc/runtime.h'), '/usr/include/Block.h', '/usr/include/zlib.h'];
  const isThere = () => Boolean(which(CLANG)) && headers().every(existsSync);
  return isThere() || (aptInstall(PACKAGES) && isThere());
}
