import { setTimeout as sleep } from 'node:timers/promises';
import { isGrpcServiceError, WorkflowNotFoundError } from '@temporalio/client';
import type { Ledger } from '../archive/ledger.js';
import { workflowIdOf } from '../archive/standing.js';
import type { Service } from './service.js';

const RETRY_MS = 250;
// As gRPC and Temporal's API number them.
const NOT_FOUND = 5;
const STARTED = 2;

/**
 * After a crash of the run or of its own server, has Temporal offer every begun job again at once, and not at its
 * heartbeat timeout. Where that is needless, the new attempt finds the program running and waits for it.
 */
export async function reclaimJobs(service: Service, ledger: Ledger, signal: AbortSignal): Promise<void> {
  // The crash may have come between a task's end in the record and Temporal's hearing of it.
  const names = [...ledger.open.keys(), ...ledger.closedNames.slice(-2 * ledger.slots)];
  await Promise.all(
    names.map(async (name) => {
      while (!signal.aborted) {
        try {
          return await failBegunActivities(service, workflowIdOf(ledger, name));
        } catch (error) {
          if (error instanceof WorkflowNotFoundError || (isGrpcServiceError(error) && Number(error.code) === NOT_FOUND))
            return;
          await sleep(RETRY_MS);
        }
      }
    }),
  );
}

async function failBegunActivities({ client, namespace }: Service, workflowId: string): Promise<void> {
  const { raw, runId } = await client.workflow.getHandle(workflowId).describe();
  for (const { activityId, state } of raw.pendingActivities ?? []) {
    if (Number(state) !== STARTED) continue;
    await client.workflowService.respondActivityTaskFailedById({
      ...{ namespace, workflowId, runId, activityId },
      failure: { message: 'The run or its server was started again.', applicationFailureInfo: { type: 'Reclaimed' } },
    });
  }
}
