/**
 * A `Blob` of bytes from JavaScript, which React Native's own cannot hold. It is an instance of that class whose `data`
 * is a `Rope`, so its size, type and name are where the class looks for them. Native modules cannot see it.
 */

import { isNativeBlob, type NativeBlob } from '../../base/native-blobs';
import { concatBytes, copyBytes, isBytes, isObject, toText } from '../../base/primitives';
import { hide } from '../../streams/class';
import { readers } from '../readers';

type Leaf = Uint8Array | Blob;
type Part = Leaf | Rope;

/** Also those of expo-file-system and expo-blob, which extend no class that we could ask for. */
export const isBlobLike = (value: unknown): value is Blob =>
  isObject(value) && typeof (value as Blob).arrayBuffer === 'function' && 'size' in value;

const isArray = (part: Part): part is Uint8Array => isBytes(part);
const sizeOf = (part: Part): number => (isArray(part) ? part.length : part.size);

/** A blob that is made of another shares that one's rope, so appending again and again takes linear time. */
class Rope {
  readonly offset = 0;
  readonly size: number;
  /** The blob itself, until it is closed, and each rope that has this one as a part. */
  holders = 1;
  isClosed = false;

  constructor(
    readonly parts: Part[],
    readonly type: string,
  ) {
    this.size = parts.reduce((sum, part) => sum + sizeOf(part), 0);
    // Enumerable, so that it also stops a call that would copy this object to the native side.
    Object.defineProperty(this, 'blobId', { get: refuse, enumerable: true });
    Object.defineProperty(this, 'parts', { enumerable: false });
  }

  /** In order, without recursion. It goes into a rope only where `enters` says so. */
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

/** The bytes at once, unless some have to be read. */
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
    if (from < to) kept.push(isArray(leaf) ? leaf.subarray(from, to) : leaf.slice(from, to));
    offset += sizeOf(leaf);
  }
  return withMethods(Blob, new Rope(kept, type));
}

/** Frees the native parts that no other blob has. */
function close(this: Blob): void {
  const rope = ropeOf(this);
  if (rope.isClosed) return;
  rope.isClosed = true;
  for (const leaf of rope.leaves((each) => --each.holders === 0)) if (isNativeBlob(leaf)) (leaf as NativeBlob).close();
}

/** What a blob of bytes does in place of React Native's own methods. */
export const OWN_METHODS = { slice, close };

/** The standard's readers, which React Native's class lacks. They suit both kinds of blob. */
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

/** With methods of its own, since the class has them only after `install()`. */
function withMethods(Class: { prototype: object }, rope: Rope): Blob {
  const blob = Object.create(Class.prototype) as Blob;
  for (const [name, method] of Object.entries({ ...OWN_METHODS, ...READERS })) hide(blob, name, method);
  hide(blob, '_data', rope);
  return blob;
}

/** What goes where the class keeps its `data`. */
export const newRope = (parts: unknown[], type = '', lastModified = Date.now()): Rope =>
  Object.assign(new Rope(parts.map(toPart), type), { lastModified });

export function bytesBlob(parts: unknown[], type: string, name?: string): Blob {
  if (name === undefined) return withMethods(Blob, newRope(parts, type));
  const file = withMethods(File, Object.assign(newRope(parts, type), { name }));
  hide(file, 'name', name);
  return file;
}
