/**
 * Recognises React Native's `Blob`, which is a handle on native memory. It does not import React Native, so the
 * downloader can use it too.
 */

export interface BlobData {
  blobId: string;
  offset: number;
  size: number;
  type?: string | null;
  name?: string;
  lastModified?: number;
  /** Frees the native memory when it is itself collected. */
  __collector?: unknown;
}

export type NativeBlob = Blob & { data: BlobData; close(): void };

/** False on other hosts, and where the app has replaced the class. */
export const hasBlobs = (): boolean => typeof Blob === 'function' && 'data' in Blob.prototype;

/** Reading `data` throws for a closed blob and for one of our blobs of bytes, hence the `try`. */
export function isNativeBlob(value: unknown): value is NativeBlob {
  try {
    return typeof (value as Partial<NativeBlob> | null)?.data?.blobId === 'string';
  } catch {
    return false;
  }
}

/** Extracts the base64 from a `data:` URL that native code made, and checks that it holds `size` bytes. */
export function base64In(url: string, size: number): string {
  const text = url.slice(url.indexOf(',') + 1);
  const padding = text.endsWith('==') ? 2 : text.endsWith('=') ? 1 : 0;
  if ((text.length / 4) * 3 - padding !== size) throw new Error('the native blob is shorter than its size');
  return text;
}
