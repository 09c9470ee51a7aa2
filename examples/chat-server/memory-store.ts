// The store for a server with one process. It needs no set-up, and forgets everything at a restart.
import type { Store } from './types.ts';

export function memoryStore(): Store {
  const values = new Map<string, { value: string; expiry: NodeJS.Timeout }>();
  const running = new Map<string, () => ReadableStream<string>>();

  function remove(key: string) {
    clearTimeout(values.get(key)?.expiry);
    values.delete(key);
  }

  return {
    get: async (key) => values.get(key)?.value ?? null,
    delete: async (key) => remove(key),
    follow: async (id) => running.get(id)?.(),

    async set(key, value, ttlMs, ifAbsent) {
      if (ifAbsent && values.has(key)) return false;
      remove(key);
      values.set(key, { value, expiry: setTimeout(remove, ttlMs, key).unref() });
      return true;
    },

    async share(id, text) {
      let soFar = '';
      const followers = new Set<ReadableStreamDefaultController<string>>();
      function follow() {
        let follower: ReadableStreamDefaultController<string>;
        return new ReadableStream<string>({
          start(controller) {
            follower = controller;
            follower.enqueue(soFar);
            followers.add(follower);
          },
          cancel: () => void followers.delete(follower),
        });
      }
      const broadcast = new WritableStream<string>({
        write(part) {
          soFar += part;
          followers.forEach((follower) => follower.enqueue(part));
        },
        close() {
          running.delete(id);
          followers.forEach((follower) => follower.close());
        },
      });
      running.set(id, follow);
      text.pipeTo(broadcast).catch(console.error);
      return follow();
    },
  };
}
