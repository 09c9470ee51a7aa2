export { opfsStorage } from '../../download/opfs';
