// Expo replaces these variables when it bundles the app. server/start.ts sets them.
declare const process: { env: { EXPO_PUBLIC_SERVER_PORT?: string; EXPO_PUBLIC_TOKEN?: string } };
