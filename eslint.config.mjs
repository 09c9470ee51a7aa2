import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['build', 'dist', 'target', 'tests/react-native/*/src', 'tests/react-native/*/out'] },
  js.configs.recommended,
  { files: ['**/*.{ts,mts}'], extends: [typescript.configs.recommended] },
  { files: ['**/*.{mjs,cjs}'], languageOptions: { globals: globals.node } },
  // These run in browsers and on React Native, where Metro supplies `require` and Hermes `print`.
  { files: ['{tests,bench,www}/**/*.js'], languageOptions: { globals: { ...globals.browser, require: 'readonly' } } },
  { rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
);
