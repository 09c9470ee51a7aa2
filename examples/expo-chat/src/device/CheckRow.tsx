// A check's title and its results, with a column for each transport.
import { StyleSheet, Text, View } from 'react-native';
import type { Check } from '../checks/context';
import type { Result } from '../checks/run';
import type { Results } from '../checks/report';
import { platform } from '../platform';
import { Icon } from '../ui/Icon';
import { layout } from '../ui/layout';
import { useColors, useText } from '../ui/theme';

const names = platform.transports.map(({ name }) => name);

function Outcome({ transport, result }: { transport: string; result: Result | undefined }) {
  const colors = useColors();
  const [label, icon, color] = !result
    ? (['not run', 'minus', colors.muted] as const)
    : result.passed
      ? (['passed', 'check-circle', colors.good] as const)
      : (['failed', 'x-circle', colors.bad] as const);
  return (
    <View accessible role="img" aria-label={`${transport}: ${label}`} style={styles.column}>
      <Icon name={icon} color={color} size={18} />
    </View>
  );
}

export function CheckRow({ check, results }: { check: Check; results: Results }) {
  const text = useText();
  const colors = useColors();
  const own = results[check.id] ?? {};
  return (
    <View style={styles.row} testID={`check-${check.id}`}>
      <View style={layout.fill}>
        <Text style={[text.body, styles.title]}>{check.title}</Text>
        {names.map((name) =>
          own[name]?.detail ? (
            <Text key={name} style={[text.caption, styles.detail, !own[name].passed && { color: colors.bad }]}>
              {`${name}: ${own[name].detail}`}
            </Text>
          ) : null,
        )}
      </View>
      {names.map((name) => (
        <Outcome key={name} transport={name} result={own[name]} />
      ))}
    </View>
  );
}

export function GroupHeading({ title }: { title: string }) {
  const text = useText();
  return (
    <View style={styles.row}>
      <Text role="heading" style={[text.heading, layout.fill]}>
        {title}
      </Text>
      {names.map((name) => (
        <Text key={name} style={[text.caption, styles.column, styles.columnName]}>
          {name}
        </Text>
      ))}
    </View>
  );
}

const styles = StyleSheet.create({
  row: { flexDirection: 'row', alignItems: 'center', gap: 2 },
  title: { fontSize: 14, lineHeight: 19 },
  detail: { fontSize: 12, lineHeight: 16 },
  column: { width: 46, alignItems: 'center' },
  columnName: { fontSize: 11, lineHeight: 13, textAlign: 'center' },
});
