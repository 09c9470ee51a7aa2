// What the chat server must do with either store. With Redis, `first` and `second` are the URLs of two processes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ANSWER, chatClient, FIRST_HALF, readAll, readHalf } from '../support/chat-server.mjs';

export function chatServerCases({ model, first, second }) {
  const here = chatClient(first);
  const there = chatClient(second);

  test('an answer continues without its connection, and a repeat replays it', async () => {
    const question = model.ask();
    const cut = await readHalf(here.send(question));
    await cut.cancel();
    const repeat = await readHalf(there.send(question));
    assert.equal(repeat.withoutHeartbeats, cut.withoutHeartbeats);
    question.finish();
    assert.equal((await repeat.toEnd()).text, ANSWER);
    const late = await readAll(there.send(question));
    assert.equal(late.withoutHeartbeats, repeat.withoutHeartbeats);
    assert.equal(question.calls.length, 1);
  });

  test('simultaneous requests with one key call the model once', async () => {
    const question = model.ask();
    question.finish();
    const answers = await Promise.all([here, there, here, there].map((client) => readAll(client.send(question))));
    assert.equal(new Set(answers.map((answer) => answer.withoutHeartbeats)).size, 1);
    assert.deepEqual([answers[0].text, question.calls.length], [ANSWER, 1]);
  });

  test("another user can neither read nor stop an answer, even with its key and its chat's id", async () => {
    const question = model.ask();
    const other = chatClient(second, 'bob');
    const answer = await readHalf(here.send(question));
    assert.equal((await other.resume(question.text)).status, 204);
    const own = await readHalf(other.send(question));
    await other.stop(question.text, question.text);
    assert.equal((await own.toEnd()).text, FIRST_HALF);
    question.finish();
    assert.deepEqual([(await answer.toEnd()).text, question.calls.length], [ANSWER, 2]);
  });

  test('a key that comes with another body is refused', async () => {
    const [question, next] = [model.ask(), model.ask()];
    question.finish();
    await readAll(here.send(question));
    const response = await there.send(next, { key: question.text });
    assert.deepEqual([response.status, next.calls.length], [422, 0]);
  });

  test('heartbeats come between events while the model thinks, on a replay too', async () => {
    const question = model.ask();
    const answers = [await readHalf(here.send(question)), await readHalf(there.send(question))];
    for (const answer of answers) await answer.until(({ raw }) => raw.endsWith('\n\n: heartbeat\n\n: heartbeat\n\n'));
    question.finish();
    for (const answer of answers) assert.equal((await answer.toEnd()).text, ANSWER);
  });

  for (const by of ['the chat', 'the key']) {
    test(`Stop by ${by} aborts the model, and ends every copy of the answer`, async () => {
      const question = model.ask();
      const answers = [await readHalf(here.send(question)), await readHalf(there.send(question))];
      const stopped = await there.stop(question.text, by === 'the key' ? question.text : undefined);
      assert.equal(stopped.status, 204);
      await question.aborted;
      for (const answer of answers) await answer.toEnd();
      for (const answer of [...answers, await readAll(there.send(question))]) {
        assert.equal(answer.text, FIRST_HALF);
        assert.ok(answer.withoutHeartbeats.endsWith('data: {"type":"abort"}\n\ndata: [DONE]\n\n'), answer.raw);
      }
    });
  }

  test('a Stop that overtakes its request keeps the model from starting', async () => {
    const question = model.ask();
    await there.stop(question.text, question.text);
    const response = await here.send(question);
    assert.deepEqual([response.status, question.calls.length], [410, 0]);
  });

  test("a GET picks up the chat's latest answer, even after a late repeat of the one before", async () => {
    const [earlier, latest] = [model.ask(), model.ask()];
    const chatId = 'a chat/with ?odd "characters" é';
    assert.equal((await there.resume(chatId)).status, 204);
    earlier.finish();
    await readAll(here.send(earlier, { chatId }));
    const answer = await readHalf(here.send(latest, { chatId }));
    await readAll(here.send(earlier, { chatId }));
    const resumed = await readHalf(there.resume(chatId));
    latest.finish();
    await answer.toEnd();
    assert.equal((await resumed.toEnd()).withoutHeartbeats, answer.withoutHeartbeats);
    assert.equal((await readAll(there.resume(chatId))).withoutHeartbeats, answer.withoutHeartbeats);
  });

  test('a model that hangs up ends the answer with an error, which a repeat replays', async (t) => {
    t.mock.method(console, 'error', () => {});
    const question = model.ask();
    const answer = await readHalf(here.send(question));
    question.hangUp();
    await answer.toEnd();
    assert.ok(answer.events.some(({ type }) => type === 'error'));
    assert.ok(answer.withoutHeartbeats.endsWith('data: [DONE]\n\n'));
    assert.equal((await readAll(there.send(question))).withoutHeartbeats, answer.withoutHeartbeats);
  });
}
