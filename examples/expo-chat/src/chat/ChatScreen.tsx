// The Chat tab.
import { type ComponentRef, useRef, useState } from 'react';
import { type NativeScrollEvent, ScrollView, StyleSheet, Text, View } from 'react-native';
import { messageOf } from '../format';
import { callServer } from '../server';
import { Button } from '../ui/Button';
import { layout, Screen } from '../ui/layout';
import { Status } from '../ui/Status';
import { useText } from '../ui/theme';
import { Composer } from './Composer';
import { type Conversation, loadConversation, newConversation, SENDING } from './conversation';
import { Turn } from './Turn';
import { useConversation } from './useConversation';
import { Welcome } from './Welcome';

export function ChatScreen() {
  const [saved, setSaved] = useState(loadConversation);
  return <Chat key={saved.id} saved={saved} onNew={() => setSaved(newConversation())} />;
}

/** Keeps the newest text in view, unless the user has scrolled up to read. */
function useFollowEnd() {
  const ref = useRef<ComponentRef<typeof ScrollView>>(null);
  const position = useRef({ offset: 0, follows: true });
  return {
    ref,
    scrollEventThrottle: 50,
    onContentSizeChange: () => position.current.follows && ref.current?.scrollToEnd({ animated: false }),
    onScroll({ nativeEvent: { contentOffset, contentSize, layoutMeasurement } }: { nativeEvent: NativeScrollEvent }) {
      const { offset, follows } = position.current;
      const isAtEnd = contentSize.height - contentOffset.y - layoutMeasurement.height < 40;
      position.current = { offset: contentOffset.y, follows: isAtEnd || (follows && contentOffset.y >= offset) };
    },
  };
}

function Chat({ saved, onNew }: { saved: Conversation; onNew(): void }) {
  const { messages, deliveries, isAnswering, send, retry, stop } = useConversation(saved);
  const [problem, setProblem] = useState<string>();
  const followEnd = useFollowEnd();
  const text = useText();
  const turns = messages.flatMap((question, index) => {
    const next = messages[index + 1];
    return question.role === 'user' ? [{ question, answer: next?.role === 'assistant' ? next : undefined }] : [];
  });

  function showFailure(action: string, outcome: Promise<unknown>) {
    setProblem(undefined);
    outcome.catch((error) => setProblem(`${action} failed: ${messageOf(error)}`));
  }

  const inject = (fault: 'Cut' | 'Stall') =>
    showFailure(fault, callServer(`/api/faults/${fault.toLowerCase()}?chat=${saved.id}`, { method: 'POST' }));

  function ask(question: string) {
    setProblem(undefined);
    send(question);
  }

  function startOver() {
    if (isAnswering) showFailure('Stop', stop());
    onNew();
  }

  return (
    <Screen
      title="Chat"
      subtitle="Answers that survive a lost connection"
      action={<Button label="New chat" icon="edit" shape="round" disabled={turns.length === 0} onPress={startOver} />}
    >
      <ScrollView
        {...followEnd}
        contentContainerStyle={[layout.content, styles.turns]}
        keyboardShouldPersistTaps="handled"
      >
        {turns.length === 0 && <Welcome onSend={ask} />}
        {turns.map((turn, index) => (
          <Turn
            key={turn.question.id}
            {...turn}
            delivery={deliveries[turn.question.id] ?? SENDING}
            onRetry={index === turns.length - 1 ? retry : undefined}
          />
        ))}
      </ScrollView>
      <View style={styles.footer}>
        {problem ? <Status label={problem} icon="alert-circle" tone="bad" /> : null}
        <View style={layout.row}>
          <Text style={[text.caption, layout.fill]}>Break the connection</Text>
          <Button label="Cut" icon="scissors" shape="small" disabled={!isAnswering} onPress={() => inject('Cut')} />
          <Button label="Stall" icon="pause" shape="small" disabled={!isAnswering} onPress={() => inject('Stall')} />
        </View>
        <Composer isAnswering={isAnswering} onSend={ask} onStop={() => showFailure('Stop', stop())} />
      </View>
    </Screen>
  );
}

const styles = StyleSheet.create({
  turns: { flexGrow: 1 },
  footer: { gap: 10, paddingHorizontal: 16, paddingVertical: 10 },
});
