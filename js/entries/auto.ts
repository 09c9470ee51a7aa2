/**
 * `rill-fetch/auto`: calls `install()` with the default options, and declares the types of the globals that it adds. If
 * the app also calls `install()`, before or after, the options of that call apply.
 *
 * @example
 * ```ts
 * // The first line of the app's entry file
 * import 'rill-fetch/auto';
 * ```
 */

import { AUTO } from '../base/own';
import { install } from './index';

// This includes the global type declarations. Without an export, the bundler would also treat this file as CommonJS.
export type {} from '../install/globals';

install(AUTO);
