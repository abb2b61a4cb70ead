// Workflows of another release, signing key or set-up are never replayed. They are ended, and whatever they know and
// the record does not is moved into it.
import { WorkflowNotFoundError, type Client, type WorkflowExecutionDescription } from '@temporalio/client';
import type { Payload } from '@temporalio/common';
import type { Recorder } from '../../activities/recorder.js';
import { payloadConverter } from '../../workflows/payload-converter.js';
import { upgradeResult, upgradeSteering } from '../archive/format-1.js';
import type { JobResponse } from '../search/job-protocol.js';
import { workflowIdOf } from '../search/status.js';
import { SIGNAL_NAMES, signalKey, steer, type SignalName } from '../search/steering.js';
import { stepName } from '../search/tasks.js';
import type { Signer } from '../system/signing.js';

type Events = NonNullable<Awaited<ReturnType<ReturnType<Client['workflow']['getHandle']>['fetchHistory']>>['events']>;

const valuesOf = (holder?: { payloads?: Payload[] | null } | null): unknown[] =>
  (holder?.payloads ?? []).map((payload) => payloadConverter.fromPayload(payload));

export function unlessAbsent(error: unknown): undefined {
  if (error instanceof WorkflowNotFoundError) return undefined;
  throw error;
}

/** Ends the workflow unless it is on `taskQueue`, and then gives its history. */
async function endIfOutdated(
  client: Client,
  workflowId: string,
  taskQueue: string | null,
): Promise<(WorkflowExecutionDescription & { events: Events }) | undefined> {
  const handle = client.workflow.getHandle(workflowId);
  const description = await handle.describe().catch(unlessAbsent);
  if (!description || description.taskQueue === taskQueue) return undefined;
  if (description.status.name === 'RUNNING') await handle.terminate('The record has taken over.').catch(unlessAbsent);
  return { ...description, events: (await handle.fetchHistory().catch(unlessAbsent))?.events ?? [] };
}

/** A service accepts signals while no run is there to record them. */
function recordSignals(recorder: Recorder, runId: string, events: Events): void {
  const signals = events.flatMap(
    ({ workflowExecutionSignaledEventAttributes: signal, ...event }): [SignalName, unknown[]][] => {
      if (event.workflowExecutionCancelRequestedEventAttributes) return [['stop', [{ now: true }]]];
      const name = SIGNAL_NAMES.find((name) => name === signal?.signalName);
      return name ? [[name, valuesOf(signal?.input)]] : [];
    },
  );
  const [input] = valuesOf(events[0]?.workflowExecutionStartedEventAttributes?.input) as {
    state?: { steering: object };
  }[];
  if (!input?.state) {
    const counts = new Map<SignalName, number>();
    for (const [name, inputs] of signals) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
      recorder.steer(signalKey(runId, name, counts.get(name) as number), name, inputs);
    }
  } else if (signals.length > 0 && !recorder.state.requestKeys.has(runId)) {
    // Release 0.1.0 recorded only the sum of the signals, so that is taken again from the start of the run.
    const steering = signals.reduce(
      (sum, [name, inputs]) => steer(sum, name, inputs) ?? sum,
      upgradeSteering(input.state.steering),
    );
    recorder.archive.record({ type: 'steering', key: runId, steering });
  }
}

/** A worker may have finished a job while no run was there. Returns the queue of the worker that has the files. */
async function recordLastResponse(
  recorder: Recorder,
  signer: Signer,
  name: string,
  events: Events,
): Promise<string | undefined> {
  const { state } = recorder;
  const [signed] = valuesOf(
    events.findLast((event) => event.activityTaskCompletedEventAttributes)?.activityTaskCompletedEventAttributes
      ?.result,
  );
  const response = signer.open<JobResponse>('response', signed);
  if (response?.searchId === state.header.id) await recorder.recordJob(response);
  // Release 0.1.0 named the step in `id`, and the worker's queue in `home`.
  const old = signer.open<{ id: string; home: string | null } & Pick<JobResponse, 'result' | 'output'>>(
    'receipt',
    signed,
  );
  const task = state.open.get(name);
  if (task?.running && old?.id === `${state.header.id}/${name}/${stepName(task.running)}`) {
    const { kind, cycle } = task.running;
    await recorder.recordJob({
      ...old,
      step: { name, kind, cycle },
      result: upgradeResult(old.result, kind, state.calculationOf(task)),
    });
  }
  return response?.workerQueue ?? old?.home ?? undefined;
}

/**
 * Ends every workflow of the search that is not on `taskQueue`. Returns, for each task, the queue of the worker that
 * was at work on it, so that its running program or its finished job is found again.
 */
export async function endOutdatedWorkflows(
  client: Client,
  recorder: Recorder,
  signer: Signer,
  taskQueue: string | null,
): Promise<Record<string, string>> {
  const { state } = recorder;
  const search = await endIfOutdated(client, workflowIdOf(state), taskQueue);
  if (search) recordSignals(recorder, search.runId, search.events);
  const workerQueues: Record<string, string> = {};
  // A crash may have come between a task's end in the record and the end of its workflow.
  const names = [...state.open.keys(), ...[...state.closed.keys()].slice(-2 * state.mostSlots)];
  await Promise.all(
    names.map(async (name) => {
      const child = await endIfOutdated(client, workflowIdOf(state, name), taskQueue);
      if (!child || !state.open.has(name)) return;
      const lastWorker = await recordLastResponse(recorder, signer, name, child.events);
      const [beginner] = valuesOf(child.raw.pendingActivities?.[0]?.heartbeatDetails);
      const queue = typeof beginner === 'string' ? beginner : lastWorker;
      if (queue) workerQueues[name] = queue;
    }),
  );
  return workerQueues;
}
