import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['build', 'dist', 'target', 'tests/hosts/react-native/*/src', 'tests/hosts/react-native/*/out'] },
  js.configs.recommended,
  { files: ['**/*.{ts,mts,tsx}'], extends: [typescript.configs.recommended] },
  { files: ['**/*.{mjs,cjs}'], languageOptions: { globals: globals.node } },
  // These run in browsers and on React Native, where Metro supplies `require` and Hermes `print`.
  { files: ['{tests,bench,www}/**/*.js'], languageOptions: { globals: { ...globals.browser, require: 'readonly' } } },
  // Expo's Babel preset replaces `process.env`. The other two run in Node.
  { files: ['tests/hosts/react-native/app/expo/*.js'], languageOptions: { globals: { process: 'readonly' } } },
  {
    files: ['tests/hosts/react-native/app/jest/*.js'],
    languageOptions: { globals: { ...globals.jest, ...globals.node } },
  },
  { files: ['tests/hosts/react-native/expo/metro.config.js'], languageOptions: { globals: globals.node } },
  { rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
);
