import { StyleSheet, Text, View } from 'react-native';
import { Icon, type IconName } from './Icon';
import { type Tone, useColors } from './theme';

export interface StatusProps {
  label: string;
  icon: IconName;
  tone: Tone;
}

/** A short line that says how something is going. */
export function Status({ label, icon, tone }: StatusProps) {
  const color = useColors()[tone];
  return (
    <View style={styles.status} aria-live="polite">
      <Icon name={icon} color={color} size={14} />
      <Text style={[styles.label, { color }]}>{label}</Text>
    </View>
  );
}

const styles = StyleSheet.create({
  status: { flexDirection: 'row', alignItems: 'center', gap: 6, flexShrink: 1 },
  label: { fontSize: 13, lineHeight: 18, fontWeight: '500', flexShrink: 1 },
});
