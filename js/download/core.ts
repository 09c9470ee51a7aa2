import { type Core, load } from '#download-core';

export type { Core };

let loaded: Core | undefined;

export const core = (): Core => (loaded ??= load());
