// In-memory stand-ins for react-native-blob-util and expo-file-system, which behave as their sources read.
import { concat } from '../../../support/harness.js';
import { fromBase64, fromText, strictText, toBase64 } from './bytes.js';

const parentOf = (path) => path.slice(0, path.lastIndexOf('/'));

/** As on iOS: any spelling of a name opens the file, and it is listed decomposed. */
class DecomposingMap extends Map {
  has(path) {
    return super.has(this.spell(path));
  }
  get(path) {
    return super.get(this.spell(path));
  }
  set(path, bytes) {
    return super.set(this.spell(path), bytes);
  }
  delete(path) {
    return super.delete(this.spell(path));
  }
  spell(path) {
    if (!path.startsWith('file:')) return path.normalize('NFD');
    return path.replace(/[^/]*$/, (name) => encodeURIComponent(decodeURIComponent(name).normalize('NFD')));
  }
}

function disk(home, platform) {
  const [files, folders] = [platform === 'ios' ? new DecomposingMap() : new Map(), new Set([home])];
  const need = (condition, message) => {
    if (!condition) throw new Error(message);
  };
  /** What a test can change or observe. `capacity` is the bytes that all files together may hold. */
  const state = { capacity: Infinity, crashed: false, movesDuringListing: [] };
  const usedBeside = (path) => {
    const sizes = Array.from(files.values(), (bytes) => bytes.length);
    return sizes.reduce((sum, size) => sum + size, 0) - (files.get(path)?.length ?? 0);
  };
  return {
    files,
    folders,
    state,
    need,
    read(path) {
      need(files.has(path), `No such file '${path}'`);
      return files.get(path);
    },
    write(path, bytes) {
      need(folders.has(parentOf(path)), `No such folder for '${path}'`);
      const room = state.capacity === Infinity ? Infinity : Math.max(state.capacity - usedBeside(path), 0);
      // A full disk takes as much as fits.
      files.set(path, bytes.length > room ? bytes.slice(0, room) : bytes);
      need(bytes.length <= room, 'No space left on device');
    },
    children(path) {
      need(folders.has(path), `No such folder '${path}'`);
      return [...files.keys(), ...folders].filter((child) => parentOf(child) === path);
    },
    makeFolder(path) {
      need(!folders.has(path), `Folder '${path}' already exists`);
      for (let folder = path; !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
    },
  };
}

export function blobUtilStandIn(platform, sha256) {
  const { files, folders, state, need, read, write, children, makeFolder } = disk('/documents', platform);
  const decode = (data, encoding) => (encoding === 'base64' ? fromBase64(data) : fromText(data));
  const describe = (path) => ({
    filename: path.split('/').pop(),
    type: folders.has(path) ? 'directory' : 'file',
    size: folders.has(path) ? 0 : read(path).length,
  });
  const fs = {
    dirs: { DocumentDir: '/documents' },
    exists: async (path) => files.has(path) || folders.has(path),
    mkdir: async (path) => makeFolder(path),
    stat: async (path) => describe(path),
    // The native side lists the names first, and has null for one that is gone when it asks for its size.
    lstat: async (path) => [
      ...state.movesDuringListing.map(() => null),
      ...children(path)
        .map(describe)
        .map((entry) => ({ ...entry, size: String(entry.size) })),
    ],
    readFile: async (path, encoding) => (encoding === 'base64' ? toBase64(read(path)) : strictText(read(path))),
    writeFile: async (path, data, encoding) => write(path, decode(data, encoding)),
    appendFile: async (path, data, encoding) => write(path, concat([read(path), decode(data, encoding)])),
    slice: async (from, to, start, end) => write(to, read(from).slice(start, end)),
    unlink: async (path) => files.delete(path),
    async mv(from, to) {
      need(platform === 'android' || !files.has(to), 'an item with the same name already exists');
      write(to, read(from));
      files.delete(from);
    },
    hash: async (path) => sha256(read(path)),
  };
  return { fs, files, disk: state };
}

/**
 * With `sha256` it is the current release, with `digest` and asynchronous writes. Without, it is release 19,
 * whose `write` ignores `append`, and before 19.0.16 (`takesBase64: false`) refuses options altogether.
 */
export function expoStandIn(sha256, { platform = 'android', takesBase64 = true } = {}) {
  const { files, folders, state, need, read, write, children, makeFolder } = disk('file:///documents', platform);
  const perhapsLater = (action) => (sha256 ? Promise.resolve().then(action) : action());
  function join(base, ...names) {
    const uri = [
      base.replace(/\/$/, ''),
      ...names.map((name) => name.replace(/[%\\ ?#]|[^!-~]+/g, encodeURIComponent)),
    ].join('/');
    need(!/[[\]|^]/.test(uri), 'Illegal character in path');
    return uri;
  }

  /** On Android, release 19 sizes its buffer by what is left of the file, as a 32-bit number. */
  function readAt(bytes, offset, length) {
    const found = bytes.slice(offset, offset + length);
    if (sha256 || platform !== 'android') return found;
    const buffer = new Uint8Array(Math.min(length, (bytes.length - offset) | 0));
    buffer.set(found.subarray(0, buffer.length));
    return buffer;
  }

  class File {
    constructor(...path) {
      this.uri = join(...path);
    }
    get name() {
      return decodeURIComponent(this.uri.split('/').pop());
    }
    get exists() {
      return files.has(this.uri);
    }
    get size() {
      return files.get(this.uri)?.length ?? 0;
    }
    create() {
      need(!this.exists, 'the file already exists');
      write(this.uri, new Uint8Array(0));
    }
    delete() {
      read(this.uri);
      files.delete(this.uri);
    }
    async text() {
      return strictText(read(this.uri));
    }
    async bytes() {
      return read(this.uri).slice();
    }
    write(text, options) {
      need(takesBase64 || !options, 'Received 3 arguments, but 2 was expected');
      const bytes = options?.encoding === 'base64' ? fromBase64(text) : fromText(text);
      if (!sha256 || !options?.append) return perhapsLater(() => write(this.uri, bytes));
      return perhapsLater(() => {
        try {
          write(this.uri, concat([read(this.uri), bytes]));
        } catch (error) {
          // On iOS this is `FileHandle.write(_:)`, whose exception Swift cannot catch.
          if (platform === 'ios') state.crashed = true;
          throw error;
        }
      });
    }
    move(to) {
      return perhapsLater(() => {
        need(!to.exists, 'the destination already exists');
        write(to.uri, read(this.uri));
        this.delete();
      });
    }
    open() {
      let open = read(this.uri);
      const use = (action) =>
        perhapsLater(() => {
          need(open, 'file handle is closed');
          return action(read(this.uri));
        });
      const handle = {
        offset: 0,
        readBytes: (length) => use((bytes) => readAt(bytes, handle.offset, length)),
        writeBytes: (more) =>
          use((bytes) =>
            write(this.uri, concat([bytes.slice(0, handle.offset), more, bytes.slice(handle.offset + more.length)])),
          ),
        close: () => (open = false),
      };
      return handle;
    }
  }
  if (sha256)
    File.prototype.digest = async function digest() {
      return sha256(read(this.uri));
    };

  class Directory {
    constructor(...path) {
      this.uri = `${join(...path)}/`;
    }
    get exists() {
      return folders.has(join(this.uri));
    }
    create() {
      makeFolder(join(this.uri));
    }
    list() {
      const entries = children(join(this.uri)).map((uri) => (files.has(uri) ? new File(uri) : new Directory(uri)));
      return [...state.movesDuringListing.map((name) => new File(this.uri, name)), ...entries];
    }
  }
  return { File, Directory, Paths: { document: new Directory('file:///documents') }, disk: state };
}
