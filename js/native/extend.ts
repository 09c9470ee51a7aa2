/** Extends React Native's `Blob`, `File`, `FileReader`, `FormData` and `XMLHttpRequest`. Called by `install()`. */

import type { Replace } from '../base/host';
import { hasBlobs } from '../base/native-blobs';
import { extendBlobs } from './blob/classes';
import { extendFileReader } from './blob/file-reader';
import { extendFormData } from './form-data';
import { extendXhr } from './networking/xhr-blobs';

export function extendClasses(replace: Replace): void {
  // Reading a lazy global replaces its getter. Record these first, so that undoing `install()` restores the getters.
  for (const name of ['Blob', 'File', 'FileReader', 'FormData']) replace(globalThis, name, (Class: unknown) => Class);
  extendFormData(replace);
  if (!hasBlobs()) return;
  extendBlobs(replace);
  extendFileReader(replace);
  extendXhr(replace);
}
