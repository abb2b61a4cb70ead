import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowFailedError, WorkflowUpdateFailedError, type Client, type WorkflowHandle } from '@temporalio/client';
import { TerminatedFailure } from '@temporalio/common';
import type { SignalName } from '../search/steering.js';
import { errorMessage } from '../system/errors.js';
import type { Logger } from '../system/logger.js';
import { isServerAway } from '../temporal/service.js';
import { workflowEnd } from '../temporal/workflow-end.js';

export interface Followed {
  readonly kind: 'search' | 'series';
  readonly workflowId: string;
  readonly isOwnServer: boolean;
  readonly logger: Logger;
  /** Starts the workflow and its workers, where they are not running. */
  start(): Promise<void>;
  isOver(): boolean;
}

const RETRY_MS = 500;
const REMINDER_MS = 60_000;
const MOST_FAILURES = 3;

/** Takes a workflow to its end, through any outage of the server and any loss of its database. */
export async function followWorkflow(client: Client, followed: Followed, signal: AbortSignal): Promise<void> {
  const { kind, workflowId, logger, isOwnServer } = followed;
  let failures = 0;
  let warnAtMs = Infinity;
  do {
    try {
      await followed.start();
      warnAtMs = Infinity;
      await workflowEnd(client, workflowId, signal);
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof WorkflowFailedError && error.cause instanceof TerminatedFailure) {
        throw new Error(`The ${kind} was terminated in Temporal. The same command goes on from its record.`, {
          cause: error,
        });
      }
      if (!isServerAway(error) && ++failures >= MOST_FAILURES)
        throw error instanceof WorkflowFailedError ? error.cause : error;
      // The run reports the end of its own server itself, and has it back within seconds.
      if (warnAtMs === Infinity) warnAtMs = Date.now() + (isOwnServer ? REMINDER_MS : 0);
      if (Date.now() >= warnAtMs) {
        logger.warn(`Lost touch with the ${kind} workflow (${errorMessage(error)}). Trying again.`);
        warnAtMs = Date.now() + REMINDER_MS;
      }
      await sleep(RETRY_MS);
    }
  } while (!followed.isOver() && !signal.aborted);
}

/** Passes a request on as an update. Returns why it was refused, if it was. */
export async function sendUpdate(
  handle: WorkflowHandle,
  { signal, input }: { readonly signal: SignalName; readonly input?: unknown },
  id: string,
  recordedKeys: Pick<ReadonlySet<string>, 'has'>,
): Promise<string | null> {
  try {
    await handle.executeUpdate(signal, { args: [input], updateId: id });
    return null;
  } catch (error) {
    if (error instanceof WorkflowUpdateFailedError && (error.cause as { type?: string })?.type === 'Refused')
      return errorMessage(error.cause);
    // The workflow may have ended, on this very request, before its answer came.
    if (recordedKeys.has(`update/${id}`)) return null;
    throw error;
  }
}
