import { plan } from '../../plan.js';
import { isLabelled, until } from './records.js';

function describeBreadcrumb({ category, level, data }) {
  return { category, level, method: data.method, url: data.url, code: data.status_code };
}

/** The real Sentry SDK, with its default integrations and tracing. With no native module it reports by `fetch`. */
export default function sentry() {
  const Sentry = require('@sentry/react-native');
  // It keeps no breadcrumbs of requests to its own origin.
  Sentry.init({ dsn: `${plan.otherOrigin.replace('//', '//key@')}/1`, tracesSampleRate: 1 });
  const spans = [];
  Sentry.getClient().on('spanStart', (span) => spans.push(span));

  const describeSpan = (span) => {
    const { op, origin: source, status, data, timestamp, trace_id: trace, span_id: id } = Sentry.spanToJSON(span);
    const [method, url, code] = [data['http.method'], data['http.url'] ?? data.url, data['http.response.status_code']];
    return {
      op,
      source,
      status,
      method,
      url,
      code,
      kind: data.type,
      ended: timestamp !== undefined,
      id: `${trace}-${id}`,
    };
  };
  const requestSpans = () => spans.map(describeSpan).filter(({ op }) => op === 'http.client');

  return async (action) => {
    await Sentry.startSpan({ name: 'requests', forceTransaction: true }, async () => {
      await action();
      await until(() => requestSpans().every(({ ended }) => ended));
    });
    Sentry.captureMessage('all done');
    await Sentry.flush();
    const breadcrumbs = [Sentry.getIsolationScope(), Sentry.getCurrentScope()]
      .flatMap((scope) => scope.getScopeData().breadcrumbs)
      .filter(({ type }) => type === 'http')
      .map(describeBreadcrumb);
    return { breadcrumbs: breadcrumbs.filter(isLabelled), spans: requestSpans().filter(isLabelled) };
  };
}
