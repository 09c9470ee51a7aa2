// The three screens and their tab bar.
import { type ComponentType, useState } from 'react';
import { KeyboardAvoidingView, StatusBar, StyleSheet, useColorScheme, View } from 'react-native';
import { SafeAreaProvider, SafeAreaView } from 'react-native-safe-area-context';
import { ChatScreen } from './chat/ChatScreen';
import { DeviceScreen } from './device/DeviceScreen';
import { TransfersScreen } from './transfers/TransfersScreen';
import type { IconName } from './ui/Icon';
import { layout } from './ui/layout';
import { TabBar } from './ui/TabBar';
import { useColors } from './ui/theme';

const TABS: { label: string; icon: IconName; Content: ComponentType }[] = [
  { label: 'Chat', icon: 'message-circle', Content: ChatScreen },
  { label: 'Transfers', icon: 'download-cloud', Content: TransfersScreen },
  { label: 'Check this device', icon: 'check-circle', Content: DeviceScreen },
];

export function App() {
  const [selected, setSelected] = useState(0);
  return (
    <SafeAreaProvider style={{ backgroundColor: useColors().background }}>
      <StatusBar barStyle={useColorScheme() === 'dark' ? 'light-content' : 'dark-content'} />
      <KeyboardAvoidingView behavior="padding" style={styles.column}>
        <SafeAreaView edges={['top', 'left', 'right']} style={layout.fill}>
          {/* A hidden screen stays mounted, so that its answer or its transfer continues. */}
          {TABS.map(({ label, Content }, index) => (
            <View key={label} style={index === selected ? layout.fill : styles.hidden}>
              <Content />
            </View>
          ))}
        </SafeAreaView>
        <TabBar tabs={TABS} selected={selected} onSelect={setSelected} />
      </KeyboardAvoidingView>
    </SafeAreaProvider>
  );
}

const styles = StyleSheet.create({
  column: { flex: 1, width: '100%', maxWidth: 640, alignSelf: 'center' },
  hidden: { display: 'none' },
});
