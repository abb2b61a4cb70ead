// The activities as workflows call them.
import { proxyLocalActivities, type ActivityInterfaceFor, type ActivityOptions } from '@temporalio/workflow';
import type { SignedRequest, SignedResponse } from '../src/search/job-protocol.js';
import type { Order, Phase, SearchStatus } from '../src/search/schedule.js';
import type { SeriesStatus } from '../src/search/series/schedule.js';
import type { ClosedTask } from '../src/search/state.js';
import type { SignalName } from '../src/search/steering.js';
import type { Step, Verdict } from '../src/search/tasks.js';

export interface PreparedJob {
  readonly request: SignedRequest;
  /** Any worker that has the program may serve this queue. */
  readonly taskQueue: string;
  readonly heartbeatTimeoutMs: number;
}

/**
 * The activities of the process that owns the record. Each may be repeated without changing anything. `running` names
 * the tasks that have a workflow at work on them.
 */
export interface RecordActivities {
  readStatus(running: string[]): Promise<SearchStatus>;
  breed(serial: number, order: Order, running: string[]): Promise<SearchStatus>;
  endPhase(phase: Phase, running: string[]): Promise<SearchStatus>;
  /** Returns why the request was refused, if it was. */
  steer(key: string, signal: SignalName, inputs: unknown[]): Promise<string | null>;
  /** Gives the verdict at once where the record has it already. */
  prepareJob(step: Step): Promise<PreparedJob | { verdict: Verdict }>;
  /** Returns null for a response that no worker of ours signed. */
  recordJob(step: Step, response: unknown): Promise<Verdict | null>;
  /** `areFilesRemoved` is false where the task's jobs ran on another worker. */
  concludeTask(name: string, isCancelled: boolean): Promise<ClosedTask & { areFilesRemoved: boolean }>;
  readCalculation(sha256: string, part: number): Promise<{ text: string; isLast: boolean }>;
  /** Ends the run with this message. The search stays as it is, for the same command to go on with. */
  suspend(message: string, isUserError: boolean): Promise<void>;
}

/** The activities of the process that owns a series' record. These too may be repeated. */
export interface SeriesActivities extends Pick<RecordActivities, 'steer'> {
  readSeriesStatus(): Promise<SeriesStatus>;
  /** Opens the search's record for its next turn, and starts its worker. */
  openSearch(name: string): Promise<void>;
  endSeries(): Promise<void>;
}

export type JobActivities = Record<
  'opt' | 'freq' | 'reopt' | 'singlePoint' | 'screen',
  (request: SignedRequest) => Promise<SignedResponse>
> & {
  /** Removes the files of the request's task. */
  release(request: SignedRequest): Promise<void>;
};

export type WorkflowEnd = 'completed' | 'cancelled' | 'unknown' | { readonly fault: string };

export interface WatchActivities {
  /** Waits for a child that an earlier run of the search workflow started. */
  watchChild(workflowId: string): Promise<WorkflowEnd>;
}

/** Local, since they run beside the record. The one error that is retried for long is a full disk, with a warning. */
export function record<Activities = RecordActivities>(summary: string): ActivityInterfaceFor<Activities> {
  const retry = { initialInterval: '500 ms', backoffCoefficient: 1.1, maximumInterval: '5 minutes' } as const;
  return proxyLocalActivities<Activities>({ startToCloseTimeout: '30 days', retry, summary });
}

/** For activities that last as long as a calculation. Only the loss of their worker, or its being busy, is retried. */
export const LONG_RUNNING: ActivityOptions = {
  startToCloseTimeout: '3650 days',
  heartbeatTimeout: '20 seconds',
  cancellationType: 'TRY_CANCEL',
  retry: { initialInterval: '100 ms', maximumInterval: '2 seconds' },
};

/** Bounds the wait for a workflow task that was lost with its worker. */
export const WORKFLOW_TASK_TIMEOUT = '5 seconds';
