// Where the app's server is, and how to call it.
import { fetch, type FetchInit } from 'rill-fetch';
import { platform } from './platform';

export interface Server {
  url: string;
  token: string;
}

/** The server runs on the machine that served this app's JavaScript. */
export const server: Server = {
  url: `http://${platform.hostname}:${process.env.EXPO_PUBLIC_SERVER_PORT ?? 8787}`,
  token: process.env.EXPO_PUBLIC_TOKEN ?? '',
};

export const authorization = { Authorization: `Bearer ${server.token}` };

/** Makes one request, and throws unless it succeeds. */
export async function callServer(path: string, init?: Omit<FetchInit, 'headers'>): Promise<Response> {
  const response = await fetch(server.url + path, { stallTimeout: 15_000, ...init, headers: authorization });
  if (!response.ok) throw new Error((await response.text()) || `The server responded with ${response.status}.`);
  return response;
}
