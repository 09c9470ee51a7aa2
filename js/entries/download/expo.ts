export { type ExpoFileSystem, expoStorage } from '../../download/expo';
