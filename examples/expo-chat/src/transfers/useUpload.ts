// An upload of a file, with progress. On a phone, the native side reads the file.
import { useRef, useState } from 'react';
import { messageOf } from '../format';
import { platform } from '../platform';
import { sampleBytes } from '../sample';
import { callServer } from '../server';

export const UPLOAD_NAME = 'recording.bin';
export const UPLOAD_SIZE = 16_000_000;

export interface Upload {
  state: 'none' | 'running' | 'done' | 'failed';
  loaded: number;
  error?: string;
}

const NONE: Upload = { state: 'none', loaded: 0 };

export function useUpload() {
  const [upload, setUpload] = useState(NONE);
  const controller = useRef<AbortController>(undefined);

  async function start() {
    controller.current = new AbortController();
    const { signal } = controller.current;
    setUpload({ state: 'running', loaded: 0 });
    try {
      const response = await callServer('/api/upload', {
        method: 'POST',
        body: await platform.createFile(UPLOAD_NAME, sampleBytes(UPLOAD_SIZE)),
        signal,
        onUploadProgress: ({ loaded }) => setUpload({ state: 'running', loaded }),
        progressInterval: 100,
      });
      const { size } = await response.json();
      setUpload({ state: 'done', loaded: size });
    } catch (error) {
      setUpload(signal.aborted ? NONE : { state: 'failed', loaded: 0, error: messageOf(error) });
    }
  }

  return { upload, start: () => void start(), cancel: () => controller.current?.abort() };
}
