// A running search has histories like these, which must replay until ENGINE_VERSION is raised.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/system/package-files.js';
import { ENGINE_VERSION } from '../../src/temporal/task-queues.js';

Runtime.install({ logger: new DefaultLogger('ERROR'), telemetryOptions: { logging: { filter: 'off' } } });

const FOLDER = packageFile('test/stored/histories');
const recorded = () =>
  readdirSync(FOLDER).map((file) => {
    const history = JSON.parse(readFileSync(join(FOLDER, file), 'utf8'));
    return { file, history, workflowId: history.events[0].workflowExecutionStartedEventAttributes.workflowId };
  });

async function errorsOf(histories: ReturnType<typeof recorded>) {
  const options = { workflowBundle: { codePath: packageFile('dist/workflow-bundle.js') } };
  const errors = [];
  for await (const { error } of Worker.runReplayHistories(options, histories)) errors.push(error?.name ?? null);
  return Object.fromEntries(histories.map(({ file }, index) => [file, errors[index]]));
}

test("today's workflows replay every recorded history, and not one in which a job was changed", async () => {
  const histories = recorded();
  const { history, workflowId } = histories.find(
    ({ file }) => file === `v${ENGINE_VERSION}-candidate-single-point.json`,
  )!;
  const changed = JSON.parse(JSON.stringify(history).replace('"name":"singlePoint"', '"name":"freq"'));
  expect(await errorsOf([...histories, { file: 'changed', history: changed, workflowId }])).toEqual({
    ...Object.fromEntries(histories.map(({ file }) => [file, null])),
    changed: 'DeterminismViolationError',
  });
});
