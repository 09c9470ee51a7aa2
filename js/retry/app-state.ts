/** Tells `Network` whether the app is in the background, from React Native's `AppState` or the page's visibility. */

import type { AppState } from './types';

/** Throws a `TypeError` unless `appState` is a valid value for the option of that name. */
export function checkAppState(appState: AppState | undefined): void {
  if (appState && typeof appState.addEventListener !== 'function') {
    throw new TypeError("appState must be React Native's AppState");
  }
}

/** iOS reports `inactive` while the app is leaving or returning, and during a phone call. */
const isBackground = (state: AppState['currentState']): boolean => state === 'background' || state === 'inactive';

/** Calls `listener` at once and on each change. Returns the function that unsubscribes. */
export function watchBackground(appState: AppState | undefined, listener: (inBackground: boolean) => void): () => void {
  if (appState) {
    listener(isBackground(appState.currentState));
    const subscription = appState.addEventListener('change', (state) => listener(isBackground(state)));
    return () => subscription?.remove();
  }
  const page = typeof globalThis.document?.addEventListener === 'function' ? document : undefined;
  const onChange = (): void => listener(page?.visibilityState === 'hidden');
  onChange();
  page?.addEventListener('visibilitychange', onChange);
  return () => page?.removeEventListener('visibilitychange', onChange);
}
