// A stand-in for the part of expo-file-system's native module that reads and writes a file, as its sources read.
import { lossyText } from '../../stand-ins/bytes.js';
import { device } from '../../stand-ins/device.js';
import { NativeModule, onQueue, SharedObject } from './objects.js';

/** The URI of each file that was read into JavaScript. */
device.filesRead = [];

const TYPES = { png: 'image/png', txt: 'text/plain' };
const uris = new WeakMap();

function read(file) {
  if (!file.exists) throw new Error(`The file ${file.uri} couldn't be opened because there is no such file`);
  device.filesRead.push(file.uri);
  return device.files.get(file.uri).slice();
}

/** Its properties are getters of the prototype, so spreading a file copies none of them. */
class FileSystemFile extends SharedObject {
  constructor(uri) {
    super();
    uris.set(this, uri);
  }

  get uri() {
    return uris.get(this);
  }

  get exists() {
    return device.files.has(this.uri);
  }

  get size() {
    return device.files.get(this.uri)?.length ?? 0;
  }

  get type() {
    return TYPES[this.uri.split('.').pop()] ?? null;
  }

  validatePath() {}

  create() {
    this.write(new Uint8Array(0));
  }

  write(bytes) {
    device.files.set(this.uri, bytes.slice());
  }

  delete() {
    device.files.delete(this.uri);
  }

  bytes() {
    return onQueue((resolve) => resolve(read(this)));
  }

  text() {
    return onQueue((resolve) => resolve(lossyText(read(this))));
  }

  open() {
    const bytes = read(this);
    const handle = { offset: 0, size: bytes.length, close() {} };
    handle.readBytes = (count) =>
      onQueue((resolve) => {
        const chunk = bytes.slice(handle.offset, handle.offset + count);
        handle.offset += chunk.length;
        resolve(chunk);
      });
    return handle;
  }
}

export const FileSystem = Object.assign(new NativeModule(), {
  cacheDirectory: 'file:///cache/',
  FileSystemFile,
  FileSystemDirectory: class extends SharedObject {},
  FileSystemUploadTask: class extends SharedObject {},
  FileSystemDownloadTask: class extends SharedObject {},
});
