// The tab "Check this device".
import { useState } from 'react';
import { ScrollView, Text, View } from 'react-native';
import { automaticChecks, groups, guidedChecks } from '../checks';
import { formatReport, type Results, tally } from '../checks/report';
import { messageOf } from '../format';
import { platform } from '../platform';
import { Button } from '../ui/Button';
import { Card, layout, Screen } from '../ui/layout';
import { ProgressBar } from '../ui/ProgressBar';
import { Status, type StatusProps } from '../ui/Status';
import { useText } from '../ui/theme';
import { CheckRow, GroupHeading } from './CheckRow';
import { useChecks } from './useChecks';

type Checks = ReturnType<typeof useChecks>;

const transports = platform.transports.map(({ name }) => name);

function fractionDone(results: Results): number {
  const done = automaticChecks.flatMap(({ id }) => Object.keys(results[id] ?? {}));
  return done.length / (automaticChecks.length * transports.length);
}

function Summary({ results, running, problem, runAutomatic, cancel }: Checks) {
  const text = useText();
  const [notice, setNotice] = useState<StatusProps>();
  const { passed, failed } = tally(results);
  const hasResults = passed + failed > 0;
  const tone = failed > 0 ? 'bad' : running ? 'accent' : 'good';

  function share() {
    platform.share(formatReport(platform.versions, transports, results)).then(
      (label) => setNotice(label ? { label, icon: 'check', tone: 'good' } : undefined),
      (error) => setNotice({ label: messageOf(error), icon: 'alert-circle', tone: 'bad' }),
    );
  }

  return (
    <Card>
      <View>
        <Text style={text.heading} testID="summary">
          {hasResults ? `${passed} passed, ${failed} failed` : `${automaticChecks.length} automatic checks`}
        </Text>
        <Text
          style={text.caption}
        >{`Each runs through ${transports.join(' and ')}. The guided checks at the end need your help.`}</Text>
      </View>
      <ProgressBar label="Automatic checks" fraction={fractionDone(results)} tone={tone} />
      <View style={layout.row}>
        {running === 'automatic' ? (
          <Button label="Cancel" icon="x" primary onPress={cancel} />
        ) : (
          <Button label="Run checks" icon="play" primary disabled={Boolean(running)} onPress={runAutomatic} />
        )}
        <Button label={platform.shareLabel} icon="share" disabled={!hasResults || Boolean(running)} onPress={share} />
      </View>
      {problem ? <Status label={problem} icon="alert-circle" tone="bad" /> : null}
      {notice && !running ? <Status {...notice} /> : null}
    </Card>
  );
}

function Guided({ results, running, isPrompting, runGuided, cancel }: Checks) {
  const text = useText();
  return (
    <Card>
      <GroupHeading title="Guided" />
      {guidedChecks.map((check) => (
        <View key={check.id} style={{ gap: 8 }} testID={`guided-${check.id}`}>
          <CheckRow check={check} results={results} />
          <View style={layout.row}>
            {running === check.id ? (
              <Button label="Cancel" icon="x" shape="small" onPress={cancel} />
            ) : (
              <Button
                label="Start"
                icon="play"
                shape="small"
                disabled={Boolean(running)}
                onPress={() => runGuided(check)}
              />
            )}
            {isPrompting(check) ? (
              <Status label={check.instructions} icon="arrow-right" tone="accent" />
            ) : (
              <Text style={[text.caption, layout.fill]}>
                {running === check.id ? 'Opening the streams…' : 'Opens a stream, and tells you what to do.'}
              </Text>
            )}
          </View>
        </View>
      ))}
    </Card>
  );
}

export function DeviceScreen() {
  const checks = useChecks();
  const text = useText();
  const versions = Object.entries(platform.versions).map(([name, version]) => `${name}: ${version}`);
  return (
    <Screen title="Check this device" subtitle="Does its networking do what rill-fetch expects?">
      <ScrollView contentContainerStyle={layout.content}>
        <Summary {...checks} />
        {groups.map((group) => (
          <Card key={group.title}>
            <GroupHeading title={group.title} />
            {group.checks.map((check) => (
              <CheckRow key={check.id} check={check} results={checks.results} />
            ))}
          </Card>
        ))}
        <Guided {...checks} />
        <Text style={text.caption}>{versions.join('\n')}</Text>
      </ScrollView>
    </Screen>
  );
}
