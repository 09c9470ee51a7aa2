// The stand-in for expo-file-system, in the shape of its module.
import { expoStandIn } from './file-systems.js';

export const { File, Directory, Paths } = expoStandIn();
