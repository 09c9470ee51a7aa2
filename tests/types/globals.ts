// What `rill-fetch/auto` adds, as an app uses it. It must check with any host's types.
import 'rill-fetch/auto';

export async function use(blob: Blob): Promise<unknown[]> {
  const response = await fetch('/', { reactNative: { textStreaming: true }, redirect: 'manual' });
  const upper = new TransformStream<string, string>({ transform: (text, out) => out.enqueue(text.toUpperCase()) });
  const texts: ReadableStream<string> | undefined = response.body?.pipeThrough(new TextDecoderStream()).pipeThrough(upper);
  const sink = new WritableStream({}, new CountQueuingStrategy({ highWaterMark: 1 }));
  await texts?.pipeThrough(new TextEncoderStream()).pipeTo(sink);
  const reader: ReadableStreamDefaultReader<Uint8Array> = blob.stream().getReader();
  const text: string = new TextDecoder('utf-16le', { fatal: true }).decode(new TextEncoder().encode(await blob.text()));

  // @ts-expect-error: a decoder takes bytes
  new TextDecoder().decode('text');
  // @ts-expect-error: a stream has no length
  void new ReadableStream().length;
  return [reader, text, response.headers.getSetCookie(), new Request('/').body, await blob.arrayBuffer()];
}
