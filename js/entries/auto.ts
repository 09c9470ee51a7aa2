import { AUTO } from '../base/own';
import { install } from './index';

// This brings the declarations. Without an export, the bundler would also take this file for CommonJS.
export type {} from '../install/globals';

install(AUTO);
