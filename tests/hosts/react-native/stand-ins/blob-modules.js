// Stand-ins for BlobModule and FileReaderModule.
import { concat } from '../../../support/harness.js';
import { fromText, lossyText, strictText, toBase64 } from './bytes.js';
import { device, later, resolveBlob, toJs, toNative } from './device.js';

/**
 * On iOS, RCTBlobManager joins a blob's parts in one turn of its queue, and stores the result in a later one. With
 * `device.slowBlobStore` each turn takes a while, so that all else that JavaScript asks for in that tick comes between.
 */
const turns = [];
function nextTurn() {
  turns[0]();
  turns.shift();
  if (turns.length > 0) setTimeout(nextTurn, 10);
}

function onBlobQueue(turn) {
  if (!device.slowBlobStore) turn();
  else if (turns.push(turn) === 1) setTimeout(nextTurn, 10);
}

/** iOS leaves out a part that it cannot find. */
const bytesOfPart = ({ type, data }) =>
  type === 'blob' ? (resolveBlob(data) ?? new Uint8Array(0)) : fromText(toNative(data));

export const BlobModule = {
  getConstants: () => ({ BLOB_URI_SCHEME: 'blob', BLOB_URI_HOST: null }),
  addNetworkingHandler() {
    device.hasBlobHandler = true;
  },
  createFromParts(parts, id) {
    onBlobQueue(() => {
      const bytes = concat(parts.map(bytesOfPart));
      onBlobQueue(() => device.blobs.set(id, bytes));
    });
  },
  release(id) {
    onBlobQueue(() => onBlobQueue(() => device.blobs.delete(id)));
  },
};

const asFoundation = (text) => text && toJs(text.replace(/^\ufeff/, ''));

export function fileReaderModule(platform) {
  const read = (convert) => (blob) =>
    new Promise((resolve, reject) => {
      device.blobReads.push(blob.size);
      onBlobQueue(() => {
        const bytes = resolveBlob(blob);
        later(() => (bytes ? resolve(convert(bytes, blob)) : reject(new Error('The specified blob is invalid'))));
      });
    });
  return {
    readAsText: read((bytes) => (platform === 'ios' ? asFoundation(strictText(bytes)) : lossyText(bytes))),
    readAsDataURL: read((bytes, { type }) => `data:${type || 'application/octet-stream'};base64,${toBase64(bytes)}`),
  };
}
