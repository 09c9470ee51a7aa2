// The Transfers tab.
import { ScrollView, Text } from 'react-native';
import { Button } from '../ui/Button';
import { layout, Screen } from '../ui/layout';
import type { StatusProps } from '../ui/Status';
import { useText } from '../ui/theme';
import { TransferCard } from './TransferCard';
import { type Download, DOWNLOAD_NAME, useDownload } from './useDownload';
import { type Upload, UPLOAD_NAME, UPLOAD_SIZE, useUpload } from './useUpload';

const NOT_STARTED: StatusProps = { label: 'Not started', icon: 'circle', tone: 'muted' };
const failure = (error = 'unknown error'): StatusProps => ({
  label: `Failed: ${error}`,
  icon: 'alert-circle',
  tone: 'bad',
});

function downloadStatus({ state, error }: Download): StatusProps {
  if (error) return failure(error);
  if (state === 'running') return { label: 'Downloading', icon: 'activity', tone: 'accent' };
  if (state === 'paused') return { label: 'Paused', icon: 'pause-circle', tone: 'muted' };
  if (state === 'waiting') return { label: 'Waiting for the network', icon: 'wifi-off', tone: 'warning' };
  if (state === 'done') return { label: 'Saved and verified', icon: 'check', tone: 'good' };
  return state === 'none' ? NOT_STARTED : { label: 'Preparing', icon: 'clock', tone: 'muted' };
}

function uploadStatus({ state, error }: Upload): StatusProps {
  if (state === 'running') return { label: 'Uploading', icon: 'activity', tone: 'accent' };
  if (state === 'done') return { label: 'Received by the server', icon: 'check', tone: 'good' };
  return state === 'failed' ? failure(error) : NOT_STARTED;
}

function DownloadCard() {
  const { download, start, pause, resume, remove } = useDownload();
  const { state, loaded, total } = download;
  const isActive = state === 'queued' || state === 'running' || state === 'waiting';
  const canResume = state === 'paused' || state === 'failed';
  return (
    <TransferCard
      direction="download"
      name={DOWNLOAD_NAME}
      hint="Survives a restart of the app"
      loaded={loaded}
      total={total}
      status={downloadStatus(download)}
    >
      {isActive ? (
        <Button label="Pause" icon="pause" primary onPress={pause} />
      ) : canResume ? (
        <Button label="Resume" icon="play" primary onPress={resume} />
      ) : (
        <Button label="Download" icon="download" primary disabled={state !== 'none'} onPress={start} />
      )}
      <Button label="Delete" icon="trash-2" disabled={state === 'none' || state === 'opening'} onPress={remove} />
    </TransferCard>
  );
}

function UploadCard() {
  const { upload, start, cancel } = useUpload();
  const isRunning = upload.state === 'running';
  return (
    <TransferCard
      direction="upload"
      name={UPLOAD_NAME}
      hint="Counts the bytes as they leave"
      loaded={upload.loaded}
      total={UPLOAD_SIZE}
      status={uploadStatus(upload)}
    >
      <Button label="Upload" icon="upload" primary disabled={isRunning} onPress={start} />
      <Button label="Cancel" icon="x" disabled={!isRunning} onPress={cancel} />
    </TransferCard>
  );
}

export function TransfersScreen() {
  return (
    <Screen title="Transfers" subtitle="Large files, with progress">
      <ScrollView contentContainerStyle={layout.content}>
        <DownloadCard />
        <UploadCard />
        <Text style={useText().caption}>
          The server slows both transfers down, so that you have time to pause, turn Wi-Fi off or close the app.
        </Text>
      </ScrollView>
    </Screen>
  );
}
