import { isLabelled, until } from './records.js';

/** Datadog's JavaScript, over stand-ins for its native modules that note what they are given. */
export default function datadog() {
  const resources = [];
  const open = new Map();
  const done = () => Promise.resolve();
  const nativeModule = (methods) => new Proxy(methods, { get: (_, name) => methods[name] ?? done });
  const DdRum = nativeModule({
    async startResource(key, method, url, context) {
      open.set(key, { method, url, id: context['_dd.span_id'] });
    },
    async stopResource(key, code, kind, size) {
      const resource = { ...open.get(key), code, kind, size };
      // An echo holds the ids of the trace, whose length varies. A failure has no body, which is 0 or -1.
      resources.push(code === 0 || resource.url.includes('/echo') ? { ...resource, size: size > 0 } : resource);
    },
  });
  const idle = nativeModule({});
  Object.assign(globalThis.__standIns, { DdRum, DdSdk: idle, DdLogs: idle, DdTrace: idle });

  const {
    CoreConfiguration,
    DdSdkReactNative,
    PropagatorType,
    TrackingConsent,
  } = require('@datadog/mobile-react-native');
  const firstPartyHosts = [{ match: '127.0.0.1', propagatorTypes: [PropagatorType.DATADOG] }];
  const rumConfiguration = {
    applicationId: 'app',
    trackResources: true,
    resourceTraceSampleRate: 100,
    firstPartyHosts,
  };
  const configuration = new CoreConfiguration('none', 'test', TrackingConsent.GRANTED, { rumConfiguration });
  const started = DdSdkReactNative.initialize(configuration);

  return async (action) => {
    await started;
    await action();
    await until(() => resources.some(({ url }) => url.includes('label=last')));
    return { resources: resources.filter(isLabelled) };
  };
}
