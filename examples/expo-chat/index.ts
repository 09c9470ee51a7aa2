// The first import replaces the global fetch on Android and iOS, and adds the stream classes that are missing.
import 'rill-fetch/auto';
import { registerRootComponent } from 'expo';
import { App } from './src/App';

registerRootComponent(App);
