/** Loads the downloader's core on first use. The downloader and all storages share this one instance. */

import { type Core, load } from '#download-core';

export type { Core };

let loaded: Core | undefined;

export const core = (): Core => (loaded ??= load());

/** Used by `extras.ts`. It is declared here because every other file is bundled into each entry separately. */
export const extrasByMethod = new WeakMap<object, object>();
