import { useEffect, useState } from 'react';
import { Keyboard, Platform, Pressable, StyleSheet, Text, View } from 'react-native';
import { useSafeAreaInsets } from 'react-native-safe-area-context';
import { Icon, type IconName } from './Icon';
import { themed, useColors } from './theme';

interface Props {
  tabs: { label: string; icon: IconName }[];
  selected: number;
  onSelect(index: number): void;
}

function useIsKeyboardOpen(): boolean {
  const [isOpen, setIsOpen] = useState(false);
  useEffect(() => {
    const tense = Platform.OS === 'ios' ? 'Will' : 'Did';
    const show = Keyboard.addListener(`keyboard${tense}Show`, () => setIsOpen(true));
    const hide = Keyboard.addListener(`keyboard${tense}Hide`, () => setIsOpen(false));
    return () => [show, hide].forEach((subscription) => subscription.remove());
  }, []);
  return isOpen;
}

export function TabBar({ tabs, selected, onSelect }: Props) {
  const styles = useStyles();
  const colors = useColors();
  const { bottom } = useSafeAreaInsets();
  if (useIsKeyboardOpen()) return null;
  return (
    <View role="tablist" style={[styles.bar, { paddingBottom: bottom }]}>
      {tabs.map(({ label, icon }, index) => {
        const color = index === selected ? colors.accent : colors.muted;
        return (
          <Pressable
            key={label}
            role="tab"
            aria-selected={index === selected}
            onPress={() => onSelect(index)}
            style={styles.tab}
          >
            <Icon name={icon} color={color} size={21} />
            <Text style={[styles.label, { color }]}>{label}</Text>
          </Pressable>
        );
      })}
    </View>
  );
}

const useStyles = themed((colors) =>
  StyleSheet.create({
    bar: { flexDirection: 'row', borderTopWidth: 1, borderColor: colors.line, backgroundColor: colors.surface },
    tab: { flex: 1, alignItems: 'center', gap: 3, paddingVertical: 9 },
    label: { fontSize: 11, fontWeight: '600' },
  }),
);
