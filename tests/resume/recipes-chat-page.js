// The page of recipes.test.mjs. It shows the chat's state as JSON, and stores the chat for a reload as an app would.
import { createElement, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { useResumableChat } from 'recipe';

const stored = JSON.parse(sessionStorage.getItem('chat')) ?? { id: crypto.randomUUID(), messages: [] };

function Chat() {
  const chat = useResumableChat({ api: '/api/chat', token: 'secret', ...stored });
  useEffect(() => {
    globalThis.chat = chat;
    sessionStorage.setItem('chat', JSON.stringify({ id: chat.id, messages: chat.messages }));
  });
  const messages = chat.messages.map(({ parts }) => parts.map((part) => part.text ?? '').join(''));
  return JSON.stringify({ messages, status: chat.status, isReconnecting: chat.isReconnecting });
}

createRoot(document.querySelector('main')).render(createElement(Chat));
