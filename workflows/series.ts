import { WorkflowExecutionAlreadyStartedError } from '@temporalio/common';
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  defineQuery,
  defineUpdate,
  setCurrentDetails,
  setHandler,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import type { StopReason } from '../src/search/schedule.js';
import { nextInSeries, type SeriesStatus } from '../src/search/series/schedule.js';
import { record, type SeriesActivities } from './activities.js';
import { describeSeries } from './details.js';
import { acceptRequests } from './requests.js';
import type { search, SearchStart } from './search.js';

/** The run sends this for a search that it has opened, whenever that search has no workflow. */
export const START_SEARCH_UPDATE = 'startSearch';

/** Gives each search of a series its turns, and opens the next whenever cores would idle. */
export async function series(): Promise<StopReason> {
  let status: SeriesStatus | undefined;
  let isOutdated = false;
  const onChange = (): void => void (isOutdated = true);
  const requests = acceptRequests(() => undefined, onChange);
  setHandler(defineQuery<SeriesStatus | undefined>('status'), () => status, {
    description: 'The searches yet to end.',
  });
  setHandler(defineUpdate<void, [SearchStart]>(START_SEARCH_UPDATE), startSearch, { description: 'Internal.' });

  // Cancelling the series is taken as `stop --now`, and its searches must still be closed.
  return CancellationScope.nonCancellable(async () => {
    for (;;) {
      isOutdated = false;
      status = await record<SeriesActivities>('Read the status').readSeriesStatus();
      if (status.stopReason !== null) {
        await condition(allHandlersFinished);
        return status.stopReason;
      }
      setCurrentDetails(describeSeries(status, requests.warning));
      const action = nextInSeries(status);
      if (action.type === 'open') await record<SeriesActivities>('Open a search').openSearch(action.name);
      else if (action.type === 'end') await record<SeriesActivities>('End the series').endSeries();
      else await condition(() => isOutdated);

      if (workflowInfo().continueAsNewSuggested) {
        await condition(() => allHandlersFinished() && requests.pending === 0);
        await continueAsNew<typeof series>();
      }
    }
  });
}

/** A search outlives this workflow, which may be replaced while jobs are running. */
function startSearch(start: SearchStart): Promise<void> {
  return CancellationScope.nonCancellable(async () => {
    try {
      await startChild<typeof search>('search', {
        ...start,
        parentClosePolicy: 'ABANDON',
        cancellationType: 'ABANDON',
      });
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
  });
}
