import { seriesActivities } from '../../activities/series.js';
import { WORKFLOW_TASK_TIMEOUT } from '../../workflows/activities.js';
import { asMarkdownText } from '../../workflows/details.js';
import { REFRESH_SIGNAL } from '../../workflows/requests.js';
import type { SearchStart } from '../../workflows/search.js';
import { START_SEARCH_UPDATE, type series } from '../../workflows/series.js';
import type { SeriesRecord } from '../archive/series-record.js';
import { nextInSeries } from '../search/series/schedule.js';
import { workflowIdOf } from '../search/status.js';
import type { Contact } from '../system/lock.js';
import { searchQueue } from '../temporal/task-queues.js';
import { Workers } from '../temporal/workers.js';
import { followWorkflow, sendUpdate } from './follow-workflow.js';
import type { Host } from './host.js';
import { serveInbox, STOP_NOW } from './inbox.js';
import { unlessAbsent } from './outdated-workflows.js';
import type { SearchService, SeriesSearches } from './series-searches.js';
import { serveSearch } from './serve-search.js';

export interface ServeSeriesOptions {
  readonly record: SeriesRecord;
  readonly searches: SeriesSearches;
  readonly suspend: (error: unknown) => void;
  readonly onContact: (contact: Contact) => void;
}

const SIGNAL_RETRY_MS = 1000;

/** Serves a series on Temporal until it ends, its server is lost, or the run ends. Its searches are closed by then. */
export async function serveSeries(
  host: Host,
  { record, searches, suspend, onContact }: ServeSeriesOptions,
): Promise<void> {
  const { signer, server, logger, signal } = host.options;
  const { client } = host.service;
  const { state, layout } = record;
  const workflowId = `${layout.name}-${state.header.id}`;
  const handle = client.workflow.getHandle(workflowId);
  const taskQueue = searchQueue(signer, state.header.id, 'series');
  const workers = new Workers(host.service);
  const leaving = new AbortController();

  /** A workflow that is absent reads its record when it starts. Any other must get the signal, or it would wait on. */
  function refresh(id: string): void {
    if (leaving.signal.aborted) return;
    const signalled = client.workflow.getHandle(id).signal(REFRESH_SIGNAL).catch(unlessAbsent);
    signalled.catch(() => setTimeout(() => refresh(id), SIGNAL_RETRY_MS).unref());
  }
  const startAsChild = (start: SearchStart): Promise<void> =>
    handle.executeUpdate(START_SEARCH_UPDATE, { args: [start] });
  const service: SearchService = {
    serve: (options) => serveSearch(host, { ...options, startAsChild }),
    refresh: (search) => refresh(workflowIdOf(search)),
  };

  async function startOrRefresh(): Promise<void> {
    const description = await handle.describe().catch(unlessAbsent);
    if (description?.status.name === 'RUNNING' && description.taskQueue === taskQueue)
      return handle.signal(REFRESH_SIGNAL);
    const { clusters } = state.plan;
    await client.workflow.start<typeof series>('series', {
      ...{ workflowId, taskQueue },
      workflowIdConflictPolicy: 'TERMINATE_EXISTING',
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      staticSummary: asMarkdownText(`${clusters.length} searches, up to ${clusters.at(-1)?.formula}`.slice(0, 150)),
    });
  }

  async function startWorker(): Promise<void> {
    const activities = seriesActivities(
      workflowId,
      { outputFolder: layout.outputFolder, logger, suspend },
      {
        readSeriesStatus: () => searches.status(),
        openSearch: (name) => void (leaving.signal.aborted || signal.aborted || searches.open(name, service)),
        steer: (key, name, inputs) => searches.steer(key, name, inputs),
        endSeries: () => void (nextInSeries(searches.status()).type === 'end' && searches.end()),
      },
    );
    await workers.serveSearch(taskQueue, activities, 0);
    onContact(host.contactFor(workflowId));
    void serveInbox(
      layout,
      async (request, id) =>
        'seeds' in request
          ? 'Structures go to one search of a series.'
          : sendUpdate(handle, request, id, state.requests),
      leaving.signal,
    );
  }

  searches.onChange = () => nextInSeries(searches.status()).type !== 'wait' && refresh(workflowId);
  try {
    let started: Promise<void> | undefined;
    const start = (): Promise<void> => startOrRefresh().then(() => (started ??= startWorker()));
    const isOver = (): boolean => state.stopReason !== null;
    const followed = followWorkflow(
      client,
      { kind: 'series', workflowId, logger, isOwnServer: server !== null, start, isOver },
      leaving.signal,
    );
    await host.attend(Promise.race([followed, workers.failure]), signal);
    if (signal.reason === STOP_NOW) handle.terminate('The series was stopped.').catch(() => undefined);
  } catch (error) {
    // The searches end only with the run.
    suspend(error);
  } finally {
    leaving.abort();
    await Promise.all([workers.stop(), searches.whenAllClosed()]);
  }
}
