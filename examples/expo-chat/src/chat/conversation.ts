// A conversation as the app stores it, with the state of each answer.
import { generateId, type UIMessage } from 'ai';
import { platform } from '../platform';
import type { ConnectionEvent } from './connection';

export interface Delivery {
  state: 'sending' | ConnectionEvent['state'];
  attempt?: number;
  /** How often the answer has continued on a new connection. */
  resumes: number;
  error?: string;
}

export interface Conversation {
  id: string;
  messages: UIMessage[];
  /** By the id of the question. */
  deliveries: Record<string, Delivery>;
}

const FILE = 'conversation.json';

export const SENDING: Delivery = { state: 'sending', resumes: 0 };

export const isOver = ({ state }: Delivery) => state === 'done' || state === 'aborted' || state === 'failed';

export function advance(delivery: Delivery, { state, attempt, error }: ConnectionEvent): Delivery {
  // useChat's error may come before or after the end of the request.
  if (isOver(delivery) && error === undefined) return delivery;
  const hasResumed = state === 'open' && (delivery.state === 'waiting' || delivery.state === 'reconnecting');
  return { state, attempt, error, resumes: delivery.resumes + (hasResumed ? 1 : 0) };
}

export const lastQuestionId = (messages: UIMessage[]) => messages.findLast(({ role }) => role === 'user')?.id ?? '';

export const newConversation = (): Conversation => ({ id: generateId(), messages: [], deliveries: {} });

export function loadConversation(): Conversation {
  try {
    const saved = platform.loadText(FILE);
    return saved ? JSON.parse(saved) : newConversation();
  } catch (error) {
    console.warn('The saved conversation cannot be read', error);
    return newConversation();
  }
}

export function saveConversation(conversation: Conversation): void {
  try {
    platform.saveText(FILE, JSON.stringify(conversation));
  } catch (error) {
    console.warn('The conversation cannot be saved', error);
  }
}
