// The whole start-up of a React Native app with no Expo.
import '../../stand-ins/whole-app.js';
import 'react-native/setup-env';
