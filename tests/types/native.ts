import NetInfo from '@react-native-community/netinfo';
import * as FileSystem from 'expo-file-system';
import ReactNativeBlobUtil from 'react-native-blob-util';
import { fetch } from 'rill-fetch';
import { createDownloader } from 'rill-fetch/download';
import { blobUtilStorage } from 'rill-fetch/download/blob-util';
import { expoStorage } from 'rill-fetch/download/expo';

await createDownloader({ storage: blobUtilStorage(ReactNativeBlobUtil), connectivity: { netInfo: NetInfo } });
await createDownloader({ storage: expoStorage(FileSystem, FileSystem.Paths.cache) });
(await fetch('', { method: 'PUT', body: { uri: 'file:///a' } })).body?.getReader();

// @ts-expect-error: the wrong module
expoStorage(ReactNativeBlobUtil);
// @ts-expect-error: the wrong module
blobUtilStorage(FileSystem);
