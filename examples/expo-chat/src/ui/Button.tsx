import { Pressable, StyleSheet, Text } from 'react-native';
import { Icon, type IconName } from './Icon';
import { useColors } from './theme';

interface Props {
  label: string;
  icon: IconName;
  onPress(): void;
  primary?: boolean;
  /** A `round` button shows only its icon. A `wide` one shares its row equally with its neighbours. */
  shape?: 'wide' | 'small' | 'round';
  disabled?: boolean;
}

export function Button({ label, icon, onPress, primary, shape = 'wide', disabled }: Props) {
  const colors = useColors();
  const color = primary ? colors.onAccent : colors.accent;
  const backgroundColor = primary ? colors.accent : colors.accentSoft;
  return (
    <Pressable
      role="button"
      aria-label={label}
      disabled={disabled}
      onPress={onPress}
      hitSlop={6}
      style={({ pressed }) => [
        styles.button,
        styles[shape],
        { backgroundColor, opacity: disabled ? 0.4 : pressed ? 0.7 : 1 },
      ]}
    >
      <Icon name={icon} color={color} size={shape === 'round' ? 19 : 15} />
      {shape !== 'round' && (
        <Text style={[styles.label, { color, fontSize: shape === 'small' ? 13 : 15 }]}>{label}</Text>
      )}
    </Pressable>
  );
}

const styles = StyleSheet.create({
  button: { flexDirection: 'row', alignItems: 'center', justifyContent: 'center', gap: 7 },
  wide: { flex: 1, minHeight: 44, borderRadius: 12 },
  small: { minHeight: 32, paddingHorizontal: 12, borderRadius: 16 },
  round: { width: 42, height: 42, borderRadius: 21 },
  label: { fontWeight: '600' },
});
