/**
 * The functions that `js/native/` needs from `js/classes/`. That layer is above this one and cannot be imported here,
 * so `js/classes/native-readers.ts` fills these in when it loads.
 */
export const readers = {} as {
  toResponse(body: Uint8Array | Blob): Response;
  encode(text: string): Uint8Array;
  /** Throws for a label that no decoder knows. */
  decode(bytes: Uint8Array, label: string): string;
  /** Reads a local file through `Networking`, without showing the request to monitoring tools. */
  fetchFile(uri: string): Promise<Response>;
};
