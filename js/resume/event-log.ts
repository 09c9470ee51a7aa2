/** Keeps the few delivered events that the app's `isLast` and `reconnect` may be asked about, and decodes them. */

import { classes } from '../retry/classes';
import type { Bytes } from './pending-bytes';
import type { ResumeOptions, ServerEvent } from './types';

/** `isLast` is asked about this many of the latest events, or about fewer if they are larger than this together. */
const MAX_EVENTS = 32;
const MAX_BYTES = 1024 * 1024;

async function decode(bytes: Bytes): Promise<ServerEvent> {
  // Hermes may have no `TextDecoder`.
  const text = await new (classes().Response)(bytes).text();
  const event: ServerEvent = { id: undefined, event: undefined, data: '' };
  const data: string[] = [];
  for (const line of text.split(/[\r\n]/)) {
    const [prefix, name] = /^(data|event|id)(?:: ?|$)/.exec(line) ?? [''];
    const value = line.slice(prefix.length);
    if (name === 'data') data.push(value);
    else if (name === 'event') event.event = value;
    else if (name === 'id' && !value.includes('\0')) event.id = value;
  }
  event.data = data.join('\n');
  return event;
}

/** `EventLog` in `crates/resume/src/sys.rs`, which documents its members. */
export class EventLog {
  private first: Bytes | undefined;
  private last: Bytes | undefined;
  private readonly recent: { bytes: Bytes; hasData: boolean }[] = [];
  private recentBytes = 0;

  constructor(private readonly isLast: ResumeOptions['isLast']) {}

  add(bytes: Bytes, hasData: boolean): void {
    if (hasData) {
      this.first ??= bytes;
      this.last = bytes;
    }
    if (!this.isLast) return;
    this.recent.push({ bytes, hasData });
    this.recentBytes += bytes.length;
    // The newest event is kept at any size, and does not count towards the limit.
    while (this.recent.length > MAX_EVENTS || this.recentBytes - bytes.length > MAX_BYTES) {
      this.recentBytes -= this.recent.shift()!.bytes.length;
    }
  }

  async findLast(tail: Bytes | undefined): Promise<boolean | Bytes> {
    for (const { bytes, hasData } of this.recent.slice().reverse()) {
      if (await this.accepts(bytes, hasData)) return true;
    }
    return !!tail && (await this.accepts(tail, false)) && tail;
  }

  /** An `isLast` that parses `data` throws for an event that has none or only part of it, which means "no". */
  private accepts(bytes: Bytes, hasWholeData: boolean): Promise<boolean> {
    const answer = decode(bytes).then((event) => !!this.isLast?.(event));
    return hasWholeData ? answer : answer.catch(() => false);
  }

  async firstAndLast(): Promise<Record<'firstEvent' | 'lastEvent', ServerEvent | undefined>> {
    return { firstEvent: this.first && (await decode(this.first)), lastEvent: this.last && (await decode(this.last)) };
  }
}
