/** What this folder needs of the classes above it, which fill these in as they load. */
export const readers = {} as {
  toResponse(body: Uint8Array | Blob): Response;
  encode(text: string): Uint8Array;
  /** Throws for a label that no decoder knows. */
  decode(bytes: Uint8Array, label: string): string;
  /** Reads a `{ uri }` through `Networking`, unseen by monitoring tools. */
  fetchFile(uri: string): Promise<Response>;
};
