// The app's colours in light and dark mode, and the text styles that the screens share.
import { StyleSheet, useColorScheme } from 'react-native';

const light = {
  background: '#f4f6f8',
  surface: '#ffffff',
  line: '#e1e6eb',
  text: '#14202b',
  muted: '#5b6875',
  accent: '#0b6e8a',
  accentSoft: '#e0f1f6',
  onAccent: '#ffffff',
  good: '#17794a',
  warning: '#9a5b00',
  bad: '#c1352b',
};

export type Colors = typeof light;
export type Tone = 'muted' | 'accent' | 'good' | 'warning' | 'bad';

const dark: Colors = {
  background: '#0f1419',
  surface: '#1a2129',
  line: '#2b353f',
  text: '#e8edf2',
  muted: '#9aa7b4',
  accent: '#5cc4e0',
  accentSoft: '#15333e',
  onAccent: '#06222b',
  good: '#5fd39a',
  warning: '#f0b657',
  bad: '#ff8a80',
};

/** Makes a hook that returns the value for the system's present mode. */
export function themed<T>(create: (colors: Colors) => T): () => T {
  const [inLight, inDark] = [create(light), create(dark)];
  return function useThemed() {
    return useColorScheme() === 'dark' ? inDark : inLight;
  };
}

export const useColors = themed((colors) => colors);

export const useText = themed((colors) =>
  StyleSheet.create({
    title: { color: colors.text, fontSize: 24, fontWeight: '700', letterSpacing: -0.4 },
    heading: { color: colors.text, fontSize: 16, fontWeight: '600' },
    body: { color: colors.text, fontSize: 15, lineHeight: 22 },
    caption: { color: colors.muted, fontSize: 13, lineHeight: 18 },
  }),
);
