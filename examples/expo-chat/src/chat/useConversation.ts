// useChat, with the state of each answer, a Stop that reaches the model, and a conversation that survives a restart.
import { useChat } from '@ai-sdk/react';
import { useEffect, useState } from 'react';
import { connect } from './connection';
import { advance, type Conversation, isOver, lastQuestionId, saveConversation, SENDING } from './conversation';

export function useConversation(saved: Conversation) {
  const { id } = saved;
  const [deliveries, setDeliveries] = useState(saved.deliveries);
  const savedQuestionId = lastQuestionId(saved.messages);

  const [{ transport, stopAnswer, onError }] = useState(() =>
    connect(id, savedQuestionId, (event) => {
      const { questionId } = event;
      if (questionId) setDeliveries((all) => ({ ...all, [questionId]: advance(all[questionId] ?? SENDING, event) }));
    }),
  );

  const resume = savedQuestionId !== '' && !isOver(saved.deliveries[savedQuestionId] ?? SENDING);
  const chat = useChat({ id, messages: saved.messages, transport, onError, resume, throttle: 50 });
  const { messages, status } = chat;
  const questionId = lastQuestionId(messages);

  // This does not run for each word. After a restart, the server replays the answer that was arriving.
  useEffect(() => saveConversation({ id, messages, deliveries }), [id, messages.length, status, deliveries]);

  return {
    messages,
    deliveries,
    isAnswering: questionId !== '' && !isOver(deliveries[questionId] ?? SENDING),
    send: (text: string) => void chat.sendMessage({ text }),

    retry() {
      setDeliveries((all) => ({ ...all, [questionId]: SENDING }));
      void chat.regenerate();
    },

    async stop() {
      await Promise.all([chat.stop(), stopAnswer()]);
    },
  };
}
