/** The `#platform` of `rill-fetch/js`, which includes a streams polyfill. */

import * as streams from 'web-streams-polyfill';
import type { Platform } from './types';

export const platform: Platform = { streams: () => streams };
