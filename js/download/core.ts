import { type Core, load } from '#download-core';

export type { Core };

let loaded: Core | undefined;

export const core = (): Core => (loaded ??= load());

/** See `extras.ts`. It is here because this is the one file that the downloader's entries share. */
export const extrasByMethod = new WeakMap<object, object>();
