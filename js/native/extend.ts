/** What `install()` adds to React Native's own classes. */

import type { Replace } from '../base/host';
import { hasBlobs } from '../base/native-blobs';
import { extendBlobs } from './blob/classes';
import { extendFileReader } from './blob/file-reader';
import { extendFormData } from './form-data';
import { extendXhr } from './networking/xhr-blobs';

export function extendClasses(replace: Replace): void {
  // These come first, since the undo must put back the lazy globals as they were before anything read them.
  for (const name of ['Blob', 'File', 'FileReader', 'FormData']) replace(globalThis, name, (Class: unknown) => Class);
  extendFormData(replace);
  if (!hasBlobs()) return;
  extendBlobs(replace);
  extendFileReader(replace);
  extendXhr(replace);
}
