// The containers that every screen is built from.
import type { ReactNode } from 'react';
import { StyleSheet, Text, View } from 'react-native';
import { themed, useText } from './theme';

interface ScreenProps {
  title: string;
  subtitle: string;
  action?: ReactNode;
  children: ReactNode;
}

export function Screen({ title, subtitle, action, children }: ScreenProps) {
  const styles = useStyles();
  const text = useText();
  return (
    <View style={layout.fill}>
      <View style={styles.header}>
        <View style={layout.fill}>
          <Text role="heading" style={text.title}>
            {title}
          </Text>
          <Text style={text.caption}>{subtitle}</Text>
        </View>
        {action}
      </View>
      {children}
    </View>
  );
}

export function Card({ children, testID }: { children: ReactNode; testID?: string }) {
  return (
    <View style={useStyles().card} testID={testID}>
      {children}
    </View>
  );
}

export const layout = StyleSheet.create({
  fill: { flex: 1 },
  row: { flexDirection: 'row', alignItems: 'center', gap: 10 },
  /** The content of a screen's ScrollView. */
  content: { padding: 16, paddingTop: 4, gap: 14 },
});

const useStyles = themed((colors) =>
  StyleSheet.create({
    header: { flexDirection: 'row', alignItems: 'center', gap: 12, padding: 16, paddingBottom: 12 },
    card: {
      padding: 16,
      gap: 12,
      borderRadius: 16,
      borderWidth: 1,
      borderColor: colors.line,
      backgroundColor: colors.surface,
    },
  }),
);
