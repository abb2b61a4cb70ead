import { setTimeout as sleep } from 'node:timers/promises';
import { sha256Of } from '../../activities/calculations.js';
import { recordActivities } from '../../activities/record.js';
import type { Recorder } from '../../activities/recorder.js';
import { watchActivities } from '../../activities/watch.js';
import { calculationsOf } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import type { Contact } from '../system/lock.js';
import type { Signer } from '../system/signing.js';
import { HistoryPruner } from '../temporal/histories.js';
import { searchQueue } from '../temporal/task-queues.js';
import { Workers } from '../temporal/workers.js';
import type { Host } from './host.js';
import { serveInbox, STOP_NOW } from './inbox.js';
import { endOutdatedWorkflows } from './outdated-workflows.js';
import { SearchWorkflow, type WorkflowOptions } from './search-workflow.js';

export interface ServeOptions extends Pick<WorkflowOptions, 'startAsChild'> {
  readonly recorder: Recorder;
  readonly signal: AbortSignal;
  readonly suspend: (error: unknown) => void;
  readonly onContact: (contact: Contact) => void;
}

/** A child takes about 15 events, and Temporal suggests a new run at 4,096. */
const CHILDREN_PER_RUN = 100;
const FAREWELL_MS = 1000;

/** A job request that waits in Temporal holds its limits, so a change to any of them has to replace the workflows. */
function queueOf({ header, setup, settings }: SearchState, signer: Signer): string {
  const requested = JSON.stringify([setup.stages, setup.screening, settings.job_time_limit]);
  return searchQueue(signer, header.id, sha256Of(requested).slice(0, 8));
}

/** Serves one search on Temporal until it ends, its server is lost, or the signal aborts. */
export async function serveSearch(host: Host, options: ServeOptions): Promise<void> {
  const { recorder, signal, suspend, startAsChild } = options;
  const { service, calculations } = host;
  const { signer, server, env, logger } = host.options;
  const { state, archive } = recorder;
  const { client } = service;
  const workers = new Workers(service);
  const leaving = new AbortController();
  const taskQueue = queueOf(state, signer);
  for (const calculation of calculationsOf(state.setup)) calculations.add(calculation);
  const childrenPerRun = Number(env.CLUSTER_SEARCH_CHILDREN_PER_RUN) || CHILDREN_PER_RUN;
  const workflow = new SearchWorkflow(service, {
    ...{ recorder, signer, logger, taskQueue, childrenPerRun, startAsChild },
    isOwnServer: server !== null,
  });
  const pruner = new HistoryPruner(service, state, childrenPerRun);
  archive.onEvent((event) => event.type === 'finished' && !leaving.signal.aborted && pruner.onFinished(event.name));

  // The workers start only once outdated workflows are ended, so that none of their jobs is taken.
  async function startWorkers(): Promise<void> {
    const activities = {
      ...recordActivities({ recorder, calculations, signer, logger, taskQueue, suspend }),
      ...watchActivities(client),
    };
    await Promise.all([
      host.serveJobsOf(recorder, leaving.signal),
      workers.serveSearch(taskQueue, activities, state.mostSlots),
    ]);
    options.onContact(host.contactFor(workflow.handle.workflowId));
    void serveInbox(archive.layout, (request, id) => workflow.forward(request, id), leaving.signal);
  }

  try {
    let started: Promise<void> | undefined;
    const followed = workflow.follow(leaving.signal, () => (started ??= startWorkers()));
    await host.attend(Promise.race([followed, workers.failure]), signal);
    if (signal.reason === STOP_NOW) {
      // Workers on other hosts end their programs only when they see that the workflows are over.
      await Promise.race([
        endOutdatedWorkflows(client, recorder, signer, null).catch(() => undefined),
        sleep(FAREWELL_MS),
      ]);
    }
  } finally {
    leaving.abort();
    await workers.stop();
  }
}
