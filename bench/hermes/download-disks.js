// The storages of the download benchmark. They run on the tests' stand-ins, but of each append the disk
// keeps only its length and its first byte, since decoding it all would take Hermes minutes.
import { fromBase64 } from '../../tests/hosts/react-native/stand-ins/bytes.js';
import { blobUtilStandIn, expoStandIn } from '../../tests/hosts/react-native/stand-ins/file-systems.js';
import { equal } from '../../tests/support/harness.js';

const firstByte = (base64) => fromBase64(base64.slice(0, 4))[0];
const decodedSize = (base64) => (base64.length / 4 - 1) * 3 + fromBase64(base64.slice(-4)).length;

/** The appends to the one partial file. */
function partialFile() {
  const firstBytes = new Map();
  const part = {
    size: 0,
    append(data) {
      const isText = typeof data === 'string';
      firstBytes.set(part.size, isText ? firstByte(data) : data[0]);
      part.size += isText ? decodedSize(data) : data.length;
    },
    check(size, byteAt) {
      equal(part.size, size);
      firstBytes.forEach((byte, offset) => equal(byte, byteAt(offset)));
    },
  };
  return part;
}

const isPart = (path) => path.endsWith('.part');

/** `answer` does native work and resolves in a later task. */
export function blobUtil({ answer }) {
  const [{ fs, files }, part] = [blobUtilStandIn('android'), partialFile()];
  const append = (real) => (path, data, encoding) => {
    if (!isPart(path)) return real(path, data, encoding);
    part.append(data);
    return files.set(path, { length: part.size });
  };
  Object.assign(fs, { writeFile: append(fs.writeFile), appendFile: append(fs.appendFile) });
  for (const [name, method] of Object.entries(fs)) {
    if (typeof method === 'function') fs[name] = (...given) => answer(() => method(...given));
  }
  return { storage: require('rill-fetch/download/blob-util').blobUtilStorage({ fs }), checkFile: part.check };
}

export function expo({ answer }) {
  const [module, part] = [expoStandIn(() => ''), partialFile()];
  const { prototype } = module.File;
  const { write } = prototype;
  const size = Object.getOwnPropertyDescriptor(prototype, 'size').get;
  let scratch;
  prototype.open = () => ({ writeBytes: (bytes) => answer(() => part.append(bytes)), close() {} });
  prototype.write = function writeAny(text, options) {
    return answer(() => (options?.encoding === 'base64' ? (scratch = text) : write.call(this, text, options)));
  };
  // The real module also hands JavaScript a new buffer of this size, which the engine then has to collect.
  prototype.bytes = () =>
    answer(() => {
      const bytes = new Uint8Array(decodedSize(scratch));
      bytes[0] = firstByte(scratch);
      return bytes;
    });
  Object.defineProperty(prototype, 'size', {
    get() {
      return isPart(this.uri) ? part.size : size.call(this);
    },
  });
  return { storage: require('rill-fetch/download/expo').expoStorage(module), checkFile: part.check };
}
