/**
 * A "bytes blob": a `Blob` whose contents are kept in JavaScript, because React Native's own can hold only strings and
 * other native blobs. It backs `new Blob([bytes])` after `install()`, and `blob()` where no native blob can be made.
 *
 * It is an instance of React Native's class whose `data` is a `Rope`, so the class's getters for size, type and name
 * still work. Native modules cannot read it.
 */

import { isNativeBlob, type NativeBlob } from '../../base/native-blobs';
import { concatBytes, copyBytes, isBytes, isObject, toText } from '../../base/primitives';
import { hide } from '../../streams/class';
import { readers } from '../readers';

type Leaf = Uint8Array | Blob;
type Part = Leaf | Rope;

/** Detects a blob by its shape, since those of expo-file-system and expo-blob do not extend the global `Blob`. */
export const isBlobLike = (value: unknown): value is Blob =>
  isObject(value) && typeof (value as Blob).arrayBuffer === 'function' && 'size' in value;

const isArray = (part: Part): part is Uint8Array => isBytes(part);
const sizeOf = (part: Part): number => (isArray(part) ? part.length : part.size);

/**
 * A tree of parts. A blob that is made from another shares that blob's rope, so repeated appending takes linear time.
 */
class Rope {
  readonly offset = 0;
  readonly size: number;
  /** The reference count: one for the blob until it is closed, and one for each rope that has this one as a part. */
  holders = 1;
  isClosed = false;

  constructor(
    readonly parts: Part[],
    readonly type: string,
  ) {
    this.size = parts.reduce((sum, part) => sum + sizeOf(part), 0);
    // Reading `blobId` throws. It is enumerable so that copying this object to the native side throws too.
    Object.defineProperty(this, 'blobId', { get: refuse, enumerable: true });
    Object.defineProperty(this, 'parts', { enumerable: false });
  }

  /** Lists the leaves in order, without recursion. It skips any rope for which `enters` returns false. */
  leaves(enters: (rope: Rope) => boolean = () => true): Leaf[] {
    const leaves: Leaf[] = [];
    const stack: Part[] = [this];
    for (let part = stack.pop(); part; part = stack.pop()) {
      if (!(part instanceof Rope)) leaves.push(part);
      else if (enters(part)) for (let index = part.parts.length; index-- > 0;) stack.push(part.parts[index] as Part);
    }
    return leaves;
  }
}

function refuse(): never {
  throw new TypeError('This Blob holds bytes from JavaScript, which React Native cannot read. Use its arrayBuffer()');
}

const ropeOf = (blob: unknown): Rope => (blob as { _data: Rope })?._data;
export const isBytesBlob = (value: unknown): value is Blob => ropeOf(value) instanceof Rope;

function toPart(part: unknown): Part {
  if (isBytesBlob(part)) {
    ropeOf(part).holders++;
    return ropeOf(part);
  }
  // The slice keeps a native blob's memory, should the app close the original.
  if (isNativeBlob(part)) return part.slice();
  if (isBlobLike(part)) return part;
  if (isObject(part) && 'byteLength' in part) return copyBytes(part as ArrayBuffer);
  return readers.encode(toText(part));
}

/** Returns the bytes synchronously, unless a part is a blob that has to be read. */
export function bytesOf(blob: Blob): Uint8Array | Promise<Uint8Array> {
  const leaves = ropeOf(blob).leaves();
  if (leaves.every(isArray)) return concatBytes(leaves);
  return Promise.all(leaves.map((leaf) => (isArray(leaf) ? leaf : readers.toResponse(leaf).bytes()))).then(concatBytes);
}

function slice(this: Blob, start = 0, end = this.size, type = ''): Blob {
  const { size } = this;
  const clamp = (index: number): number =>
    Math.trunc(index < 0 ? Math.max(size + index, 0) : Math.min(index, size)) || 0;
  const kept: Part[] = [];
  let offset = 0;
  for (const leaf of ropeOf(this).leaves()) {
    const from = Math.max(clamp(start) - offset, 0);
    const to = Math.min(clamp(end) - offset, sizeOf(leaf));
    // Another library's blob may have no `slice`. A native one needs it, as a reference of its own to the memory.
    if (to - from === sizeOf(leaf) && !isNativeBlob(leaf)) kept.push(leaf);
    else if (from < to) kept.push(isArray(leaf) ? leaf.subarray(from, to) : leaf.slice(from, to));
    offset += sizeOf(leaf);
  }
  return withMethods(Blob, new Rope(kept, type));
}

/** Frees the native parts that no other blob shares. */
function close(this: Blob): void {
  const rope = ropeOf(this);
  if (rope.isClosed) return;
  rope.isClosed = true;
  for (const leaf of rope.leaves((each) => --each.holders === 0)) if (isNativeBlob(leaf)) (leaf as NativeBlob).close();
}

/** The methods that replace React Native's own for a bytes blob. */
export const OWN_METHODS = { slice, close };

/** The standard's reading methods, which React Native's class lacks. They work on native blobs and bytes blobs. */
export const READERS = {
  async bytes(this: Blob): Promise<Uint8Array> {
    return isBytesBlob(this) ? bytesOf(this) : readers.toResponse(this).bytes();
  },
  arrayBuffer(this: Blob): Promise<ArrayBufferLike> {
    return READERS.bytes.call(this).then(({ buffer }) => buffer);
  },
  text(this: Blob): Promise<string> {
    return readers.toResponse(this).text();
  },
  stream(this: Blob): unknown {
    return readers.toResponse(this).body;
  },
};

/** Puts the methods on the instance, since the class has them only if the app has called `install()`. */
function withMethods(Class: { prototype: object }, rope: Rope): Blob {
  const blob = Object.create(Class.prototype) as Blob;
  for (const [name, method] of Object.entries({ ...OWN_METHODS, ...READERS })) hide(blob, name, method);
  hide(blob, '_data', rope);
  return blob;
}

/** Creates the value for a bytes blob's `data` property. */
export const newRope = (parts: unknown[], type = '', lastModified = Date.now()): Rope =>
  Object.assign(new Rope(parts.map(toPart), type), { lastModified });

export function bytesBlob(parts: unknown[], type: string, name?: string): Blob {
  if (name === undefined) return withMethods(Blob, newRope(parts, type));
  const file = withMethods(File, Object.assign(newRope(parts, type), { name }));
  hide(file, 'name', name);
  return file;
}
