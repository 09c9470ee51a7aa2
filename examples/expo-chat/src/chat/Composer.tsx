// The text field, with a button that is Send or Stop.
import { useState } from 'react';
import { StyleSheet, TextInput, View } from 'react-native';
import { Button } from '../ui/Button';
import { layout } from '../ui/layout';
import { themed, useColors } from '../ui/theme';

interface Props {
  isAnswering: boolean;
  onSend(text: string): void;
  onStop(): void;
}

export function Composer({ isAnswering, onSend, onStop }: Props) {
  const [draft, setDraft] = useState('');
  const text = draft.trim();

  function send() {
    if (!text || isAnswering) return;
    onSend(text);
    setDraft('');
  }

  return (
    <View style={layout.row}>
      <TextInput
        aria-label="Message"
        placeholder="Ask anything"
        placeholderTextColor={useColors().muted}
        returnKeyType="send"
        value={draft}
        onChangeText={setDraft}
        onSubmitEditing={send}
        style={useStyles().input}
      />
      {isAnswering ? (
        <Button label="Stop" icon="square" shape="round" primary onPress={onStop} />
      ) : (
        <Button label="Send" icon="arrow-up" shape="round" primary disabled={!text} onPress={send} />
      )}
    </View>
  );
}

const useStyles = themed((colors) =>
  StyleSheet.create({
    input: {
      flex: 1,
      minHeight: 42,
      paddingHorizontal: 16,
      borderRadius: 21,
      borderWidth: 1,
      borderColor: colors.line,
      backgroundColor: colors.surface,
      color: colors.text,
      fontSize: 16,
    },
  }),
);
