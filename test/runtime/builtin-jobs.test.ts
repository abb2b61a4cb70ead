import { expect, onTestFinished, test } from 'vitest';
import { JobRunner } from '../../src/runtime/job-runner.js';
import { scratchFolder } from '../support/folders.js';
import { stored } from '../support/stored.js';

test('an error within a built-in job or round is its result, and not retried for ever', async () => {
  const lines = stored('record.jsonl').trim().split('\n');
  const events = lines.map((line) => JSON.parse(line));
  const calculation = { ...events[0].setup.calculations.search, method: 'nonsense' };
  const { request } = events.find((event) => event.round).round;
  const { atoms } = events.find((event) => event.candidate).candidate;
  const quiet = () => undefined;
  const runner = new JobRunner({ scratchFolder: scratchFolder(), cores: 1, env: {}, note: quiet, warn: quiet });
  onTestFinished(() => runner.close());

  const base = { searchId: 'a', task: 'c_1', timeLimitSeconds: null };
  const job = { kind: 'Opt', root: 'c_1', rootPath: 'c_1', atoms, calculation } as const;
  const failure = { detail: expect.stringContaining('nonsense') };
  expect(await runner.run({ ...base, step: 'Opt1', job, previousStep: null })).toMatchObject({ failure });
  expect(await runner.run({ ...base, step: 'Screen1', request, calculation, seed: 1, streamLabel: '' })).toMatchObject({
    failure,
    round: { minimisations: 0, found: [] },
  });
});
