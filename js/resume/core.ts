/** Loads the compiled core, `crates/resume`, when it is first needed. */

import { type Core, load } from '#resume-core';

let loaded: Core | undefined;

export const core = (): Core => (loaded ??= load());
