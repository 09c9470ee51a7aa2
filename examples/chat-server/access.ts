// Decides who may use the development server: where it listens, its token, and which web pages may call it.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { networkInterfaces } from 'node:os';

export interface AccessOptions {
  /** Listen on every interface, so that a phone can connect. This always requires a token. Default: `false`. */
  lan?: boolean;
  /** Required as `Authorization: Bearer <token>` or `?access_token=`. Default: random with `lan`, else none. */
  token?: string;
}

/** Returns the address to listen on, the one to give to clients, and the token. */
export function planAccess({ lan, token }: AccessOptions, interfaces = networkInterfaces) {
  if (!lan) return { listenOn: '127.0.0.1', host: '127.0.0.1', token: token || undefined };
  const addresses = Object.values(interfaces())
    .flatMap((list) => list ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
  // Docker and VPNs add addresses of their own, while most home and office Wi-Fi is in 192.168.
  const host = addresses.find((address) => address.startsWith('192.168.')) ?? addresses[0];
  if (!host) throw new Error('This computer has no IPv4 address on a network. Connect it to the Wi-Fi of the phone.');
  return { listenOn: '0.0.0.0', host, token: token || randomBytes(24).toString('base64url') };
}

const isLoopback = (url: string) => /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(url);
const hash = (text: string) => createHash('sha256').update(text).digest();

/** Returns the response that refuses a request, or `undefined` if it is allowed. */
export function refusalOf({ method, url, headers }: Request, token: string | undefined): Response | undefined {
  if (token === undefined) {
    // Any web page can send a request to loopback, and could spend the model's key.
    const host = `http://${headers.get('host')}`;
    if (isLoopback(host) && isLoopback(headers.get('origin') ?? host)) return undefined;
    return new Response('Without a token, only pages and apps on localhost may use this server.', { status: 403 });
  }
  // A browser's preflight never has credentials.
  if (method === 'OPTIONS' && headers.has('access-control-request-method')) return undefined;
  // iOS drops `Authorization` when it follows a redirect, so the query is accepted too (RFC 6750, section 2.3).
  const given = [headers.get('authorization') ?? '', `Bearer ${new URL(url).searchParams.get('access_token') ?? ''}`];
  if (given.some((each) => timingSafeEqual(hash(each), hash(`Bearer ${token}`)))) return undefined;
  const message = 'Send the token that the server printed, as `Authorization: Bearer <token>`.';
  return new Response(message, { status: 401, headers: { 'www-authenticate': 'Bearer' } });
}
