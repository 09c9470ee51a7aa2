/** The one-file script: `rill-fetch/auto`, with the main entry's exports as the global `RillFetch`. */

import { install } from './index';

export * from './index';

install();
