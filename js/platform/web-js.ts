import * as streams from 'web-streams-polyfill';
import type { Platform } from './types';

export const platform: Platform = { streams: () => streams };
