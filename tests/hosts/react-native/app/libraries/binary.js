// Real clients whose responses are binary.
import { BedrockRuntimeClient, ConverseStreamCommand } from '@aws-sdk/client-bedrock-runtime';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import { create, createFileRegistry, toBinary } from '@bufbuild/protobuf';
import {
  file_google_protobuf_wrappers as wrappers,
  FileDescriptorProtoSchema,
  StringValueSchema,
} from '@bufbuild/protobuf/wkt';
import { createClient } from '@connectrpc/connect';
import { encodeEnvelope } from '@connectrpc/connect/protocol';
import { createConnectTransport } from '@connectrpc/connect-web';
import { EventStreamCodec } from '@smithy/core/event-streams';
import { client } from '../../../../support/client.js';
import { concat, equal, hex, pattern } from '../../../../support/harness.js';
import { CHUNKS } from './responses.js';

const encode = (text) => new TextEncoder().encode(text);

/** `service Chat { rpc Say(StringValue) returns (stream StringValue) }`, as generated code would describe it. */
function chatService() {
  const type = '.google.protobuf.StringValue';
  const file = create(FileDescriptorProtoSchema, {
    name: 'chat.proto',
    syntax: 'proto3',
    dependency: [wrappers.proto.name],
    service: [{ name: 'Chat', method: [{ name: 'Say', inputType: type, outputType: type, serverStreaming: true }] }],
  });
  return createFileRegistry(file, () => wrappers).getService('Chat');
}

// The spaces take a frame's length past 127, so that the frame is not valid UTF-8.
function envelope(text) {
  const message = create(StringValueSchema, { value: text.padEnd(150) });
  return encodeEnvelope(0, toBinary(StringValueSchema, message));
}

function bedrockEvent(text) {
  const header = (value) => ({ type: 'string', value });
  return new EventStreamCodec((bytes) => new TextDecoder().decode(bytes), encode).encode({
    headers: {
      ':message-type': header('event'),
      ':event-type': header('contentBlockDelta'),
      ':content-type': header('application/json'),
    },
    body: encode(JSON.stringify({ contentBlockIndex: 0, delta: { text } })),
  });
}

const credentials = { accessKeyId: 'none', secretAccessKey: 'none' };
const awsAt = (endpoint) => ({ endpoint, credentials, region: 'test', maxAttempts: 1 });

export const BINARY = {
  Connect: {
    headers: { 'content-type': 'application/connect+proto' },
    halves: [envelope(CHUNKS[0]), concat([envelope(CHUNKS[1]), encodeEnvelope(2, encode('{}'))])],
    async read(baseUrl, onChunk) {
      const chat = createClient(chatService(), createConnectTransport({ baseUrl, useBinaryFormat: true }));
      for await (const { value } of chat.say({ value: 'Hi' })) onChunk(value.trim());
    },
  },

  "the AWS SDK's Bedrock client": {
    headers: { 'content-type': 'application/vnd.amazon.eventstream' },
    halves: CHUNKS.map(bedrockEvent),
    async read(base, onChunk) {
      const command = new ConverseStreamCommand({
        modelId: 'm',
        messages: [{ role: 'user', content: [{ text: 'Hi' }] }],
      });
      const { stream } = await new BedrockRuntimeClient(awsAt(base)).send(command);
      for await (const { contentBlockDelta } of stream) onChunk(contentBlockDelta.delta.text);
    },
  },
};

export function s3(test, context) {
  const { script } = client(context);
  const object = { Bucket: 'bucket', Key: 'photo.png' };
  const at = (endpoint, options) => new S3Client({ ...awsAt(endpoint), forcePathStyle: true, ...options });

  test("the AWS SDK's S3 client reads an object", async () => {
    const { Body } = await at(script({ steps: [{ fill: 3000 }] }).base).send(new GetObjectCommand(object));
    equal(await Body.transformToByteArray(), pattern(3000));
  });

  test("the AWS SDK's S3 client accepts empty responses, which it reads with Blob's arrayBuffer()", async () => {
    const deleted = await at(script({ status: 204 }).base).send(new DeleteObjectCommand(object));
    const head = await at(script({ headers: { 'content-length': 3000 } }).base).send(new HeadObjectCommand(object));
    equal([deleted.$metadata.httpStatusCode, head.ContentLength], [204, 3000]);
  });

  test("the AWS SDK's S3 client uploads bytes, a native Blob and a bytes blob", async () => {
    const native = await (await context.fetch(script({ steps: [{ fill: 300 }] }).url)).blob();
    // Its default checksum cannot be taken of a Blob, in a browser either.
    const store = at(`${context.origin}/store`, { requestChecksumCalculation: 'WHEN_REQUIRED' });
    for (const Body of [pattern(300), native, new Blob([pattern(300)])]) {
      equal((await store.send(new PutObjectCommand({ ...object, Body }))).ETag, hex(pattern(300)));
    }
  });
}
