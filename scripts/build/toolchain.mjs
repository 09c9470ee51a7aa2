// Finds or installs what turns the Rust core into WebAssembly.
//
// Everybody builds the standard library from source, with the features that wasm2js accepts, so
// that what is tested is what users build. That takes `rust-src`: rustup's, or else Debian's.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aptInstall, cache, launch, output, root, runQuietly, say, systemInstallsAllowed, which } from '../system.mjs';

export const TARGET = 'wasm32-unknown-unknown';
/** The stack comes first in linear memory, so this is also where the module's data begins. */
export const STACK_SIZE = 65536;
const OLDEST_RUST = Number(/rust-version = "1\.(\d+)"/.exec(readFileSync(join(root, 'Cargo.toml'), 'utf8'))[1]);
const DEBIAN = ['rustc-web', 'cargo-web', 'rust-web-src', 'rust-web-clippy'];

const sysroot = (rustc) => output(rustc, ['--print', 'sysroot']);

function isUsable(rustc) {
  const minor = Number(/rustc 1\.(\d+)/.exec(output(rustc, ['--version']) ?? '')?.[1]);
  return minor >= OLDEST_RUST && existsSync(join(sysroot(rustc), 'lib/rustlib/src/rust/library/std'));
}

/** The folder of a `rustc` and `cargo` that have the standard library's source. */
function findRust() {
  const onPath = which('rustc');
  const find = () => [onPath, '/usr/bin/rustc'].find((rustc) => rustc && isUsable(rustc));
  if (!find() && systemInstallsAllowed() && which('rustup')) {
    say('Adding rust-src with rustup');
    output('rustup', ['component', 'add', 'rust-src']);
  }
  if (!find()) aptInstall(DEBIAN);
  if (find()) return join(find(), '..');
  throw new Error(
    `Building rill-fetch needs Rust 1.${OLDEST_RUST} or later with its source. Install rustup and run ` +
      `"rustup component add rust-src", or on Debian run "sudo apt-get install ${DEBIAN.join(' ')}".`,
  );
}

/** Debian's rustc ships no linker for wasm, but rustup's does. */
function findLinker() {
  const host = /host: (\S+)/.exec(output('rustc', ['-vV']))[1];
  const find = () =>
    [join(sysroot('rustc'), 'lib/rustlib', host, 'bin/rust-lld'), which('wasm-ld')].find(
      (path) => path && existsSync(path),
    );
  if (!find()) aptInstall(['lld']);
  if (find()) return find();
  throw new Error('Building rill-fetch needs a WebAssembly linker. Install rustup, or run "sudo apt-get install lld".');
}

let rust;

const toolchain = () => (rust ??= { folder: findRust(), linker: findLinker() });

/** The version of the compiler that builds the cores. */
export const rustVersion = () => output(join(toolchain().folder, 'rustc'), ['--version']);

/** Runs a cargo command for wasm32. `small` leaves out all panic messages, as the package does. */
export function cargoWasm(command, args, { small = false, env = {} } = {}) {
  const { folder, linker } = toolchain();
  const flags = [
    '-Ctarget-cpu=mvp',
    // With the default features wasm-bindgen adds a second table, which wasm2js refuses.
    '-Ctarget-feature=+bulk-memory,+mutable-globals,+sign-ext',
    ...(small
      ? [
          '-Zunstable-options',
          '-Cpanic=immediate-abort',
          '-Zlocation-detail=none',
          `-Clink-arg=-zstack-size=${STACK_SIZE}`,
        ]
      : []),
  ];
  const std = ['-Zbuild-std=std,panic_abort', ...(small ? ['-Zbuild-std-features=optimize_for_size'] : [])];
  // Cargo looks for its subcommands in ~/.cargo/bin first, which may belong to another Rust.
  const program = join(folder, command === 'clippy' ? 'cargo-clippy' : 'cargo');
  return launch(program, [command, '--locked', '--target', TARGET, ...std, ...args], {
    stdio: ['ignore', 2, 2],
    env: {
      ...process.env,
      CARGO: join(folder, 'cargo'),
      RUSTC: join(folder, 'rustc'),
      RUSTC_BOOTSTRAP: '1',
      CARGO_TARGET_DIR: targetDir(small ? 'package' : 'checks'),
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker,
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: flags.join(' '),
      RUSTFLAGS: undefined,
      ...env,
    },
  });
}

export const targetDir = (purpose) => join(process.env.RILL_TARGET_DIR ?? join(root, 'target'), purpose);

/** Compiles tools/bindgen, and resolves to the path of its program. */
export async function bindgenTool() {
  const tool = ['--locked', '--quiet', '--profile', 'tool', '--package', 'rill-bindgen'];
  await launch('cargo', ['build', ...tool, '--target-dir', targetDir('tool')]);
  return join(targetDir('tool'), 'tool/rill-bindgen');
}

/** The path of wasm-bindgen's test runner, which the build does not need. */
export function testRunner() {
  const version = /^wasm-bindgen = "=(.+)"/m.exec(readFileSync(join(root, 'Cargo.toml'), 'utf8'))[1];
  const folder = join(cache, `wasm-bindgen-${version}`);
  const program = 'wasm-bindgen-test-runner';
  if (!existsSync(join(folder, 'bin', program))) {
    say(`Compiling ${program} ${version} into ${folder} (a few minutes, once)`);
    const quick = ['--debug', '--config', 'profile.dev.debug=false'];
    runQuietly('cargo', [
      'install',
      'wasm-bindgen-cli',
      ...quick,
      '--version',
      version,
      '--bin',
      program,
      '--root',
      folder,
    ]);
  }
  return join(folder, 'bin', program);
}
