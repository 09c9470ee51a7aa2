import { report } from '../base/primitives';
import { Network } from '../retry/network';
import type { AppState, ResumeOptions } from './types';

/** The page's visibility, in the shape of React Native's `AppState`. */
function pageState(): AppState | undefined {
  if (typeof globalThis.document?.addEventListener !== 'function') return undefined;
  const current = (): string => (document.visibilityState === 'hidden' ? 'background' : 'active');
  return {
    currentState: current(),
    addEventListener(_, listener) {
      const onChange = (): void => listener(current());
      document.addEventListener('visibilitychange', onChange);
      return { remove: () => document.removeEventListener('visibilitychange', onChange) };
    },
  };
}

/** iOS is `inactive` on its way out and back, and during a call. */
const isBackground = (state: AppState['currentState']): boolean => state === 'background' || state === 'inactive';

/** `Surroundings` in `crates/resume/src/sys.rs`. */
export class Surroundings {
  readonly network: Network;
  inBackground = false;
  private subscription: { remove(): void } | undefined;
  private isWatching = false;

  constructor(
    private readonly options: ResumeOptions,
    private readonly onChange: () => void,
  ) {
    this.network = new Network(options.connectivity, onChange);
  }

  watch(wanted: boolean): void {
    this.isWatching = wanted;
    this.network.watch(wanted);
    try {
      if (wanted) this.subscribe(this.options.appState ?? pageState());
      else this.subscription?.remove();
    } catch (error) {
      report(error);
    }
  }

  private subscribe(appState: AppState | undefined): void {
    this.inBackground = isBackground(appState?.currentState);
    this.subscription = appState?.addEventListener('change', (state) => {
      this.inBackground = isBackground(state);
      if (this.isWatching) this.onChange();
    });
  }
}
