/** The two ways for an `Exchange` to read a body: as a stream of bytes, or on React Native as a native blob. */

import { Response as OwnResponse } from 'rill-fetch';
import { base64In, hasBlobs, isNativeBlob, type NativeBlob } from '../base/native-blobs';
import { isBytes } from '../base/primitives';

/** `Chunk` in `crates/download/src/sys.rs`. */
export type Chunk = Uint8Array | NativeChunk;

export interface Body {
  /** The next chunk, or `undefined` at the end. */
  read(): Promise<Chunk | undefined>;
  release(): void;
}

const TYPE = 'application/octet-stream';

class NativeChunk {
  readonly isNative = true;
  readonly length: number;

  constructor(private readonly blob: NativeBlob) {
    this.length = blob.size;
  }

  async readBase64(start: number, end: number): Promise<string> {
    const slice = this.blob.slice(start, end, TYPE) as NativeBlob;
    const reader = new FileReader();
    await new Promise((resolve) => {
      reader.onload = reader.onerror = resolve;
      reader.readAsDataURL(slice);
    }).finally(() => slice.close());
    if (reader.error) throw reader.error;
    return base64In(reader.result as string, end - start);
  }
}

/** Whether `response.blob()` will probably be a native blob, whose bytes stay out of JavaScript's memory. */
export const mayBeNative = (response: Response): boolean => hasBlobs() && response instanceof OwnResponse;

export function blobBody(response: Response): Body {
  const whole = response.blob();
  whole.catch(() => undefined);
  let taken = false;
  return {
    async read() {
      if (taken) return undefined;
      taken = true;
      const blob = await whole;
      return isNativeBlob(blob) ? new NativeChunk(blob) : new OwnResponse(blob).bytes();
    },
    release: () => void whole.then((blob) => isNativeBlob(blob) && blob.close()).catch(() => undefined),
  };
}

export function streamBody(response: Response): Body {
  if (response.body === undefined) throw new TypeError('the fetch option gives responses with no body stream');
  const reader = response.body?.getReader();
  return {
    async read() {
      const result = await reader?.read();
      if (!result || result.done) return undefined;
      if (!isBytes(result.value)) throw new TypeError('the fetch option gives a body whose chunks are not bytes');
      return result.value;
    },
    release: () => void reader?.cancel().catch(() => undefined),
  };
}
