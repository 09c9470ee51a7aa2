// The app's server: the routes of examples/chat-server, and those that only this app needs.
import { type ChatOptions, createChatHandler } from '../../chat-server/chat.ts';
import type { NodeHandler } from '../../chat-server/serve.ts';
import { checkRoutes } from './checks.ts';
import { createFaults } from './faults.ts';
import type { Throttle } from './files.ts';
import { remoteResponseRoutes } from './remote-responses.ts';
import { route } from './routing.ts';
import { transferRoutes } from './transfers.ts';

export function createApp({ throttle, ...chatOptions }: ChatOptions & { throttle?: Throttle } = {}): NodeHandler {
  // Frequent heartbeats let the app use a short stallTimeout, so that the Stall button has a quick effect.
  const chat = createChatHandler({ heartbeatMs: 2000, ...chatOptions });
  const faults = createFaults();
  const routes = { ...faults.routes, ...transferRoutes(throttle), ...checkRoutes(), ...remoteResponseRoutes() };

  return async (request, { outgoing }) =>
    route(routes, request, outgoing) ?? faults.breakable(await chat(request), { request, outgoing });
}
