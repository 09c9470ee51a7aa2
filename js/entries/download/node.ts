export { directoryStorage } from '../../download/node';
