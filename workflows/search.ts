import {
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  defineQuery,
  setCurrentDetails,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import { isAborting, nextAction, type SearchStatus, type StopReason } from '../src/search/schedule.js';
import { record, type WORKFLOW_TASK_TIMEOUT } from './activities.js';
import { Children } from './children.js';
import { describeSearch } from './details.js';
import { acceptRequests } from './requests.js';

export interface SearchInput {
  readonly name: string;
  /** The name and workflow id of each child that an earlier run of this workflow left at work. */
  readonly running: readonly (readonly [string, string])[];
  /** By task: the worker that has its files, where a workflow that was replaced knew of one. */
  readonly workerQueues: Readonly<Record<string, string>>;
  /** The number of children after which the workflow continues as new. */
  readonly childrenPerRun: number;
  /** False on a service that would not register our search attributes. */
  readonly searchAttributes: boolean;
}

/** How a search's workflow is started, by a run or by a series. */
export interface SearchStart {
  readonly workflowId: string;
  readonly taskQueue: string;
  readonly args: [SearchInput];
  readonly workflowTaskTimeout: typeof WORKFLOW_TASK_TIMEOUT;
  readonly staticSummary: string;
}

/** Keeps the slots filled, through seeds, builds, matings and further stages, until a reason to stop holds. */
export async function search(input: SearchInput): Promise<StopReason | 'held'> {
  let status: SearchStatus | undefined;
  let isOutdated = false;
  const onChange = (): void => void (isOutdated = true);
  const requests = acceptRequests(() => status?.phase, onChange);
  setHandler(defineQuery<SearchStatus | undefined>('status'), () => status, { description: 'How far the search is.' });

  // Cancelling the search is taken as `stop --now`, and the record must still be closed.
  return CancellationScope.nonCancellable(async () => {
    const children = new Children(input, onChange);
    for (let next = record('Read the status').readStatus(children.names()); ;) {
      status = await next;
      if (status.stopReason !== null || status.isHeld) {
        await condition(allHandlersFinished);
        return status.stopReason ?? 'held';
      }
      if (isAborting(status)) children.cancelAll();
      const action = isOutdated ? undefined : nextAction(status, children.running.size);
      if (action?.type === 'start') await children.start(action.task);
      setCurrentDetails(describeSearch(status, children.names(), requests.warning));

      if (children.started >= input.childrenPerRun || workflowInfo().continueAsNewSuggested) {
        await condition(() => allHandlersFinished() && requests.pending === 0);
        await continueAsNew<typeof search>({ ...input, running: [...children.running] });
      }
      const isFull = children.running.size >= status.slots;
      if (action?.type === 'wait' || (action?.type === 'start' && isFull)) await condition(() => isOutdated);

      isOutdated = false;
      const running = children.names();
      if (action?.type === 'breed') next = record(`Breed: ${action.order}`).breed(action.serial, action.order, running);
      else if (action?.type === 'endPhase') next = record(`End the ${status.phase}`).endPhase(status.phase, running);
      else next = record('Read the status').readStatus(running);
    }
  });
}
