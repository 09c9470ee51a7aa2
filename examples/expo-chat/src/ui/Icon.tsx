import Feather from '@expo/vector-icons/Feather';

export type IconName = keyof typeof Feather.glyphMap;

/** Screen readers skip it, so the text or the button around it must carry the meaning. */
export function Icon({ name, color, size = 16 }: { name: IconName; color: string; size?: number }) {
  return <Feather name={name} color={color} size={size} aria-hidden />;
}
