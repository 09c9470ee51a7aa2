/** The one-file script: `rill-fetch/auto`, with the main entry's exports as the global `RillFetch`. */

import { AUTO } from '../base/own';
import { install } from './index';

export * from './index';

install(AUTO);
