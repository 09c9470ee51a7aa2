import { type FetchExtras, install } from './index';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merged into the host's own interface
  interface RequestInit extends FetchExtras {}
}

install();

// Without an export, the bundler takes this file for CommonJS.
export {};
