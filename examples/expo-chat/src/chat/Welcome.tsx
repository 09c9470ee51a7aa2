// What an empty chat shows.
import { StyleSheet, Text, View } from 'react-native';
import { Button } from '../ui/Button';
import { Icon } from '../ui/Icon';
import { themed, useColors, useText } from '../ui/theme';

const SUGGESTION = 'Tell me a long story';

export function Welcome({ onSend }: { onSend(text: string): void }) {
  const styles = useStyles();
  const text = useText();
  return (
    <View style={styles.welcome}>
      <View style={styles.badge}>
        <Icon name="message-circle" color={useColors().accent} size={30} />
      </View>
      <Text style={text.heading}>Try to lose an answer</Text>
      <Text style={[text.caption, styles.centered]}>
        While it arrives, cut the connection, turn Wi-Fi off or restart the app. It continues where it left off.
      </Text>
      <Button label={SUGGESTION} icon="send" shape="small" onPress={() => onSend(SUGGESTION)} />
    </View>
  );
}

const useStyles = themed((colors) =>
  StyleSheet.create({
    welcome: { flex: 1, alignItems: 'center', justifyContent: 'center', gap: 12, padding: 32 },
    badge: { padding: 18, borderRadius: 40, backgroundColor: colors.accentSoft },
    centered: { textAlign: 'center', maxWidth: 280 },
  }),
);
