// The store for a server with several processes. Redis holds the answers, and resumable-stream relays running ones.
import { createClient } from '@redis/client';
import { createResumableStreamContext, type Publisher } from 'resumable-stream/generic';
import type { Store } from './types.ts';

export interface RedisStore extends Store {
  close(): void;
}

/** resumable-stream leaves a failed command as an unhandled rejection, which would end the process. */
const logged = <T>(command: Promise<T>) => command.catch((error: unknown) => void console.error(error));

/** Redis drops published messages while a connection is down. Numbering them lets the reader see a gap. */
function numbered() {
  let next = 0;
  return new TransformStream<string, string>({
    transform: (part, output) => output.enqueue(`${JSON.stringify([next++, part])}\n`),
    flush: (output) => output.enqueue(`${JSON.stringify([next, null])}\n`),
  });
}

/** Undoes `numbered`. A gap fails the connection, so the client asks again and gets the whole answer. */
function checked() {
  let next = 0;
  return new TransformStream<string, string>({
    transform(lines, output) {
      for (const line of lines.split('\n').filter(Boolean)) {
        const [number, part]: [number, string | null] = JSON.parse(line);
        if (number !== next++) throw new Error('Redis lost a part of the answer');
        if (part === null) return output.terminate();
        output.enqueue(part);
      }
    },
    flush: (output) => output.error(new Error('Redis lost the end of the answer')),
  });
}

/** On a serverless platform, pass its `waitUntil`, which keeps the process running after the response. */
export async function redisStore(url: string, waitUntil?: (work: Promise<unknown>) => void): Promise<RedisStore> {
  // While Redis is away, commands fail at once. Queued ones would hold up every answer.
  const redis = createClient({ url, disableOfflineQueue: true });
  const subscriber = redis.duplicate();
  for (const client of [redis, subscriber]) {
    client.on('error', (error: Error) => console.error(`Redis: ${error.message || error}`));
    await client.connect();
  }

  const publisher: Publisher = {
    connect: async () => {},
    get: async (key) => (await logged(redis.get(key))) ?? null,
    set: (key, value, options) => logged(redis.set(key, value, options)),
    incr: (key) => redis.incr(key),
    publish: (channel, message) => logged(redis.publish(channel, message)),
  };
  const streams = createResumableStreamContext({
    waitUntil: waitUntil ?? null,
    publisher,
    subscriber: {
      connect: async () => {},
      subscribe: (channel: string, listener: (message: string) => void) => subscriber.subscribe(channel, listener),
      unsubscribe: (channel: string) => logged(subscriber.unsubscribe(channel)),
    },
  });

  return {
    get: (key) => redis.get(key),
    delete: (key) => redis.del(key),
    close: () => [redis, subscriber].forEach((client) => client.destroy()),

    async set(key, value, ttlMs, ifAbsent) {
      const expiration = { type: 'PX', value: ttlMs } as const;
      return (await redis.set(key, value, { expiration, condition: ifAbsent ? 'NX' : undefined })) !== null;
    },

    async share(id, text) {
      const copy = await streams.createNewResumableStream(id, () => text.pipeThrough(numbered()));
      return copy!.pipeThrough(checked());
    },

    async follow(id) {
      // If the answer's process is gone, resumable-stream rejects after a second, or sometimes never settles.
      const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, 2000, undefined).unref());
      const live = await Promise.race([streams.resumeExistingStream(id).catch(() => undefined), timeout]);
      return live?.pipeThrough(checked());
    },
  };
}
