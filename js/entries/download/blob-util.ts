export { type BlobUtil, blobUtilStorage } from '../../download/blob-util';
