// One question, its answer, and the state of the answer's connection.
import type { UIMessage } from 'ai';
import { StyleSheet, Text, View } from 'react-native';
import { Button } from '../ui/Button';
import { layout } from '../ui/layout';
import { Status, type StatusProps } from '../ui/Status';
import { themed, useText } from '../ui/theme';
import type { Delivery } from './conversation';

interface Props {
  question: UIMessage;
  answer: UIMessage | undefined;
  delivery: Delivery;
  /** Given for the last turn only. */
  onRetry?: () => void;
}

const textOf = (message?: UIMessage) => message?.parts.map((part) => (part.type === 'text' ? part.text : '')).join('');

function statusOf({ state, attempt = 1, resumes, error }: Delivery, hasText: boolean): StatusProps {
  const resumed = resumes > 0 ? ` · resumed ${resumes === 1 ? 'once' : `${resumes} times`}` : '';
  switch (state) {
    case 'sending':
      return { label: 'Sending', icon: 'clock', tone: 'muted' };
    case 'open':
      return { label: (hasText ? 'Streaming' : 'Thinking') + resumed, icon: 'activity', tone: 'accent' };
    case 'waiting':
      return { label: 'Connection lost · waiting to reconnect', icon: 'wifi-off', tone: 'warning' };
    case 'reconnecting':
      return { label: `Reconnecting · attempt ${attempt}`, icon: 'refresh-cw', tone: 'warning' };
    case 'aborted':
      return { label: 'Stopped', icon: 'stop-circle', tone: 'muted' };
    case 'failed':
      return { label: `Failed: ${error ?? 'the connection was lost'}`, icon: 'alert-circle', tone: 'bad' };
    case 'done':
      if (!hasText) return { label: 'No answer arrived', icon: 'alert-circle', tone: 'bad' };
      return { label: `Complete${resumed}`, icon: 'check', tone: 'good' };
  }
}

export function Turn({ question, answer, delivery, onRetry }: Props) {
  const styles = useStyles();
  const text = useText();
  const answerText = textOf(answer);
  const status = statusOf(delivery, Boolean(answerText));
  return (
    <View style={styles.turn} testID="turn">
      <View style={[styles.bubble, styles.question]}>
        <Text selectable style={[text.body, styles.questionText]}>
          {textOf(question)}
        </Text>
      </View>
      {answerText ? (
        <View style={[styles.bubble, styles.answer]}>
          <Text selectable style={text.body} testID="answer">
            {answerText}
          </Text>
        </View>
      ) : null}
      <View style={[layout.row, styles.footer]}>
        <Status {...status} />
        {status.tone === 'bad' && onRetry && <Button label="Retry" icon="rotate-cw" shape="small" onPress={onRetry} />}
      </View>
    </View>
  );
}

const useStyles = themed((colors) =>
  StyleSheet.create({
    turn: { gap: 8 },
    bubble: { maxWidth: '92%', paddingVertical: 10, paddingHorizontal: 14, borderRadius: 18 },
    question: { alignSelf: 'flex-end', borderBottomRightRadius: 5, backgroundColor: colors.accent },
    questionText: { color: colors.onAccent },
    answer: {
      alignSelf: 'flex-start',
      borderBottomLeftRadius: 5,
      borderWidth: 1,
      borderColor: colors.line,
      backgroundColor: colors.surface,
    },
    footer: { paddingLeft: 4 },
  }),
);
