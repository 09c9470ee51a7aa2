/** The two ways to take a reply's body: as bytes, or on React Native as the native blob that it came in. */

import { Response as OwnResponse } from 'rill-fetch';
import { base64In, hasBlobs, isNativeBlob, type NativeBlob } from '../base/native-blobs';

/** `Chunk` in `crates/download/src/sys.rs`. */
export type Chunk = Uint8Array | NativeChunk;

export interface Body {
  /** The next piece, or `undefined` at the end. */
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

/** Whether `blob()` of this response may well be native memory that JavaScript never has to see. */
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
    read: async () => (await reader?.read())?.value,
    release: () => void reader?.cancel().catch(() => undefined),
  };
}
