// A file with its progress bar, its state and its buttons.
import type { ReactNode } from 'react';
import { StyleSheet, Text, View } from 'react-native';
import { megabytes } from '../format';
import { Icon } from '../ui/Icon';
import { Card, layout } from '../ui/layout';
import { ProgressBar } from '../ui/ProgressBar';
import { Status, type StatusProps } from '../ui/Status';
import { themed, useColors, useText } from '../ui/theme';

interface Props {
  direction: 'download' | 'upload';
  name: string;
  hint: string;
  loaded: number;
  total: number | undefined;
  status: StatusProps;
  /** The buttons. */
  children: ReactNode;
}

export function TransferCard({ direction, name, hint, loaded, total, status, children }: Props) {
  const styles = useStyles();
  const text = useText();
  return (
    <Card testID={direction}>
      <View style={layout.row}>
        <View style={styles.badge}>
          <Icon name={direction} color={useColors().accent} size={20} />
        </View>
        <View style={layout.fill}>
          <Text style={text.heading}>{name}</Text>
          <Text style={text.caption}>{hint}</Text>
        </View>
      </View>
      <ProgressBar label={name} fraction={total ? loaded / total : 0} tone={status.tone} />
      <View style={[layout.row, styles.figures]}>
        <Status {...status} />
        {total ? (
          <Text style={[text.caption, styles.count]}>{`${megabytes(loaded)} of ${megabytes(total)}`}</Text>
        ) : null}
      </View>
      <View style={layout.row}>{children}</View>
    </Card>
  );
}

const useStyles = themed((colors) =>
  StyleSheet.create({
    badge: { padding: 11, borderRadius: 12, backgroundColor: colors.accentSoft },
    figures: { justifyContent: 'space-between' },
    count: { flexShrink: 0, fontVariant: ['tabular-nums'] },
  }),
);
