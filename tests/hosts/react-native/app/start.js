// The part of React Native's start-up that networking needs. It exports nothing, since Metro puts
// off an import until one of its names is used.
import '../stand-ins/index.js';
import 'react-native/Libraries/Core/setUpXHR';
import 'react-native/Libraries/EventEmitter/RCTDeviceEventEmitter';
