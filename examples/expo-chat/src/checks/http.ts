// Checks of ordinary HTTP: headers, statuses, cookies and redirects.
import { type Check, type Echo, echo } from './context';
import { expectEqual, expectTrue } from './expect';

const MESSAGE = { text: 'Grüße, 世界 🌊' };
const POST_JSON = { method: 'POST', body: JSON.stringify(MESSAGE), headers: { 'Content-Type': 'application/json' } };

export const httpChecks: Check[] = [
  {
    id: 'json',
    title: 'JSON and headers reach the server',
    async run(context) {
      const seen = await echo(context, { ...POST_JSON, headers: { ...POST_JSON.headers, 'X-Note': 'hello' } });
      expectEqual('The body', seen.json, MESSAGE);
      expectEqual('The header', seen.note, 'hello');
    },
  },
  {
    id: 'status',
    title: 'A 404 keeps its headers and body',
    async run({ fetch, url }) {
      const response = await fetch(url('missing'));
      expectEqual('The status', response.status, 404);
      expectEqual('The header', response.headers.get('X-Note'), 'missing');
      expectEqual('The body', await response.text(), 'Nothing here.');
    },
  },
  {
    id: 'cookies',
    title: 'Cookies are kept, and can be omitted',
    async run(context) {
      const value = Math.random().toString(36).slice(2);
      await (await context.fetch(context.url(`cookie?value=${value}`), { credentials: 'include' })).text();
      const isSent = async (credentials: 'include' | 'omit') =>
        (await echo(context, { credentials, cache: 'no-store' })).cookie.includes(`rill_check=${value}`);
      expectTrue(await isSent('include'), 'The cookie was not sent back');
      expectTrue(!(await isSent('omit')), "The cookie was sent in spite of credentials: 'omit'");
    },
  },
  {
    id: 'redirects',
    title: 'Redirects are followed',
    async run({ fetch, url }) {
      const found = await fetch(url('redirect?status=302'));
      expectEqual('The status', found.status, 200);
      expectEqual('The final URL', found.url.split('?')[0], url('echo'));
      await found.text();
      const seen: Echo = await (await fetch(url('redirect?status=307'), POST_JSON)).json();
      expectEqual('The request after a 307', [seen.method, seen.json], ['POST', MESSAGE]);
    },
  },
];
