// Stand-ins for the classes that expo-modules-core makes in C++ (EventEmitter.cpp and SharedObject.cpp).
import { device, later } from '../../stand-ins/device.js';

const listeners = new WeakMap();

function listenersOf(emitter, name) {
  if (!listeners.has(emitter)) listeners.set(emitter, new Map());
  const byName = listeners.get(emitter);
  if (!byName.has(name)) byName.set(name, new Set());
  return byName.get(name);
}

export class EventEmitter {
  addListener(name, listener) {
    listenersOf(this, name).add(listener);
    return { remove: () => this.removeListener(name, listener) };
  }

  removeListener(name, listener) {
    listenersOf(this, name).delete(listener);
  }

  removeAllListeners(name) {
    listenersOf(this, name).clear();
  }

  listenerCount(name) {
    return listenersOf(this, name).size;
  }

  emit(name, ...values) {
    device.expoTraffic.push(name);
    for (const listener of Array.from(listenersOf(this, name))) {
      try {
        listener(...values);
      } catch (error) {
        device.uncaught.push(`in ${name}: ${error}`);
      }
    }
  }
}

export class NativeModule extends EventEmitter {}

export class SharedObject extends EventEmitter {
  get [Symbol.toStringTag]() {
    return this.constructor.name;
  }
}

/** An `AsyncFunction`: it runs on the module's queue, and its result comes back in a later task. */
export function onQueue(action) {
  return new Promise((resolve, reject) => {
    const settle = (how) => (value) => later(() => how(value));
    later(() => {
      try {
        action(settle(resolve), settle(reject));
      } catch (error) {
        settle(reject)(error);
      }
    });
  });
}
