// Runs inside the exported app on the real native networking, where nothing is drawn. It does what the screens would:
// runs the device checks, and asks a question through the chat's connection.
import { Chat } from '@ai-sdk/react';
import { AppRegistry, DeviceEventEmitter } from 'react-native';
import { expoStorage } from 'rill-fetch/download/expo';
import { connect } from '../../../examples/expo-chat/src/chat/connection';
import { automaticChecks, guidedChecks } from '../../../examples/expo-chat/src/checks';
import { runCheck } from '../../../examples/expo-chat/src/checks/run';
import { platform } from '../../../examples/expo-chat/src/platform';
import { callServer, server } from '../../../examples/expo-chat/src/server';
import { finish, plan } from '../../hosts/react-native/app/plan.js';
import { expoStandIn } from '../../hosts/react-native/stand-ins/file-systems.js';

const AMPLE_MS = 300_000;

// The stand-in for expo-file-system's native module has no folders, so downloads go to the one for the whole package.
const device = { ...platform, storage: () => expoStorage(expoStandIn()) };

const tellServer = (path) => callServer(path, { method: 'POST', stallTimeout: Infinity });

async function run(check, transport, onPrompt) {
  const limits = { waitMs: AMPLE_MS, timeoutMs: AMPLE_MS };
  const result = await runCheck(check, { server, device, transport, onPrompt, ...limits });
  return { id: check.id, transport: transport.name, ...result };
}

/** The native events of each guided check. */
const USER = {
  'leave-app': ['background', 'active'].map((state) => ['appStateDidChange', { app_state: state }]),
  'switch-network': ['cellular', 'wifi'].map((type) => [
    'netInfo.networkStatusDidChange',
    { type, isConnected: true, isInternetReachable: true, details: {} },
  ]),
};

async function runChecks() {
  const results = [];
  for (const check of automaticChecks) {
    for (const transport of platform.transports) results.push(await run(check, transport));
  }
  for (const check of guidedChecks) {
    let prompts = 0;
    async function onPrompt() {
      if (++prompts < platform.transports.length) return;
      await tellServer('/test/silence');
      for (const event of USER[check.id]) DeviceEventEmitter.emit(...event);
    }
    results.push(...(await Promise.all(platform.transports.map((transport) => run(check, transport, onPrompt)))));
  }
  return results;
}

/** Asks a question, and has the server cut the connection once the answer has begun. */
async function chatThroughCut(question) {
  const states = [];
  const id = `chat-${plan.platform}`;
  const chat = new Chat({ id, transport: connect(id, '', ({ state }) => states.push(state)).transport });
  const answer = () => chat.messages[1]?.parts.find(({ type }) => type === 'text')?.text;
  const answering = chat.sendMessage({ text: question });
  while (!answer() && !chat.error) await new Promise((resolve) => setTimeout(resolve, 20));
  if (chat.error) throw chat.error;
  await tellServer(`/api/faults/cut?chat=${id}`);
  await tellServer(`/test/finish?question=${question}`);
  await answering;
  return { answer: answer(), states };
}

async function main() {
  const chat = await chatThroughCut(plan.platform);
  const checks = await runChecks();
  const sentByExpo = globalThis.__device.sentByExpo.map(({ url }) => url);
  const sentByReactNative = globalThis.__device.sent.map(({ url }) => url);
  return { apps: AppRegistry.getAppKeys(), versions: platform.versions, chat, checks, sentByExpo, sentByReactNative };
}

finish(main());
