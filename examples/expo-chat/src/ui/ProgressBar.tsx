import { StyleSheet, View } from 'react-native';
import { type Tone, useColors } from './theme';

export function ProgressBar({ label, fraction, tone }: { label: string; fraction: number; tone: Tone }) {
  const colors = useColors();
  const percent = Math.floor(fraction * 100);
  return (
    <View
      role="progressbar"
      aria-label={label}
      aria-valuemin={0}
      aria-valuemax={100}
      aria-valuenow={percent}
      style={[styles.bar, { backgroundColor: colors.line }]}
    >
      <View style={[styles.bar, { width: `${percent}%`, backgroundColor: colors[tone] }]} />
    </View>
  );
}

const styles = StyleSheet.create({ bar: { height: 6, borderRadius: 3 } });
