// Runs the device checks for the screen, and collects their results.
import { useRef, useState } from 'react';
import { automaticChecks } from '../checks';
import type { Check } from '../checks/context';
import type { Results } from '../checks/report';
import { runCheck } from '../checks/run';
import { messageOf } from '../format';
import { platform } from '../platform';
import type { Transport } from '../platform/types';
import { callServer, server } from '../server';

export function useChecks() {
  const [results, setResults] = useState<Results>({});
  /** The id of the guided check that is running, or 'automatic'. */
  const [running, setRunning] = useState<string>();
  /** How many transports of the guided check are waiting for the user. */
  const [prompts, setPrompts] = useState(0);
  const [problem, setProblem] = useState<string>();
  const controller = useRef<AbortController>(undefined);

  async function record(check: Check, transport: Transport, signal: AbortSignal) {
    if (signal.aborted) return;
    const onPrompt = () => setPrompts((count) => count + 1);
    const result = await runCheck(check, { server, device: platform, transport, signal, onPrompt });
    if (!signal.aborted) setResults((all) => ({ ...all, [check.id]: { ...all[check.id], [transport.name]: result } }));
  }

  async function start(name: string, checks: Check[], run: (signal: AbortSignal) => Promise<unknown>) {
    controller.current = new AbortController();
    const { signal } = controller.current;
    setRunning(name);
    setResults((all) => ({ ...all, ...Object.fromEntries(checks.map(({ id }) => [id, undefined])) }));
    setPrompts(0);
    setProblem(undefined);
    try {
      // Without this, a server that is away would fail each check in turn, and the report would blame the device.
      await (await callServer('/api/checks/echo', { signal })).text();
      await run(signal);
    } catch (error) {
      if (!signal.aborted) setProblem(`Cannot use the server at ${server.url}: ${messageOf(error)}`);
    }
    setRunning(undefined);
  }

  return {
    results,
    running,
    problem,
    isPrompting: (check: Check) =>
      running === check.id && prompts + Object.keys(results[check.id] ?? {}).length >= platform.transports.length,
    cancel: () => controller.current?.abort(),

    runAutomatic: () =>
      void start('automatic', automaticChecks, async (signal) => {
        for (const check of automaticChecks) {
          for (const transport of platform.transports) await record(check, transport, signal);
        }
      }),

    /** The transports run together, so that the user has to act only once. */
    runGuided: (check: Check) =>
      void start(check.id, [check], (signal) =>
        Promise.all(platform.transports.map((transport) => record(check, transport, signal))),
      ),
  };
}
