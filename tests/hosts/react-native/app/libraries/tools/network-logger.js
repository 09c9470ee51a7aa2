import { isLabelled, until } from './records.js';

/** react-native-network-logger. It patches XMLHttpRequest as React Native's XHRInterceptor and Reactotron do. */
export default function networkLogger() {
  const { getRequests, startNetworkLogging } = require('react-native-network-logger');
  startNetworkLogging();

  async function describe(request) {
    const { method, url, status: code, requestHeaders, dataSent, responseContentType } = request;
    const sent = typeof dataSent === 'string' && !dataSent.startsWith('[object') ? dataSent : 'no text';
    const shown = /label=(missing|events|last)/.test(url) ? await request.getResponseBody() : undefined;
    return { method, url, code, mine: requestHeaders['x-mine'], sent, type: responseContentType, shown };
  }

  return async (action) => {
    await action();
    await until(() => getRequests().every(({ endTime }) => endTime > 0));
    return { requests: await Promise.all(getRequests().filter(isLabelled).reverse().map(describe)) };
  };
}
