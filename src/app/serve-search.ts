import { setTimeout as sleep } from 'node:timers/promises';
import { Calculations, sha256Of } from '../../activities/calculations.js';
import { jobActivities } from '../../activities/jobs.js';
import { recordActivities } from '../../activities/record.js';
import type { Recorder } from '../../activities/recorder.js';
import { watchActivities } from '../../activities/watch.js';
import type { JobRunner } from '../jobs/job-runner.js';
import type { Environment } from '../programs/adapter.js';
import { calculationsOf, programsOf } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import { untilAborted } from '../system/abort.js';
import type { Contact } from '../system/lock.js';
import type { Logger } from '../system/logger.js';
import type { Signer } from '../system/signing.js';
import type { DevServer } from '../temporal/dev-server.js';
import { HistoryPruner } from '../temporal/histories.js';
import { connectPatiently, hasWorkers, type Service } from '../temporal/service.js';
import { programQueue, searchQueue } from '../temporal/task-queues.js';
import { Workers } from '../temporal/workers.js';
import { serveInbox, STOP_NOW } from './inbox.js';
import { endOutdatedWorkflows } from './outdated-workflows.js';
import { SearchWorkflow } from './search-workflow.js';

export interface ServeOptions {
  readonly recorder: Recorder;
  readonly runner: JobRunner;
  readonly signer: Signer;
  /** Null on a Temporal service. */
  readonly server: DevServer | null;
  readonly env: Environment;
  readonly logger: Logger;
  readonly signal: AbortSignal;
  readonly suspend: (error: unknown) => void;
  readonly onContact: (contact: Contact) => void;
}

/** A child takes about 15 events, and Temporal suggests a new run at 4,096. */
const CHILDREN_PER_RUN = 100;
/** Workers that are started along with the run need a moment. */
const WORKER_PATIENCE_MS = 10_000;
const FAREWELL_MS = 1000;

/** A job request that waits in Temporal holds its limits, so a change to any of them has to replace the workflows. */
function queueOf({ header, setup, settings }: SearchState, signer: Signer): string {
  const requested = JSON.stringify([setup.stages, setup.screening, settings.job_time_limit]);
  return searchQueue(signer, header.id, sha256Of(requested).slice(0, 8));
}

/** Serves one search on Temporal until it ends, its server is lost, or the signal aborts. */
export async function serveSearch(options: ServeOptions): Promise<void> {
  const { recorder, runner, signer, server, env, logger, signal } = options;
  const { state, archive } = recorder;
  const connected = await untilAborted(connectPatiently(env, server?.address ?? null, logger, signal), signal);
  if (!connected) return;
  const service = connected;
  const { client } = service;
  const workers = new Workers(service);
  const leaving = new AbortController();
  const taskQueue = queueOf(state, signer);
  const calculations = new Calculations();
  for (const calculation of calculationsOf(state.setup)) calculations.add(calculation);
  const childrenPerRun = Number(env.CLUSTER_SEARCH_CHILDREN_PER_RUN) || CHILDREN_PER_RUN;
  const workflow = new SearchWorkflow(service, {
    recorder,
    signer,
    logger,
    taskQueue,
    childrenPerRun,
    isOwnServer: server !== null,
  });
  const pruner = new HistoryPruner(service, state, childrenPerRun);
  archive.onEvent((event) => event.type === 'finished' && !leaving.signal.aborted && pruner.onFinished(event.name));

  // The workers start only once outdated workflows are ended, so that none of their jobs is taken.
  async function startWorkers(): Promise<void> {
    const programs = programsOf(state.setup);
    const workerQueue = `cluster-search-worker-${state.header.id}`;
    const ownSearch = { id: state.header.id, isDue: recorder.isRunning.bind(recorder) };
    const activities = jobActivities({ runner, calculations, signer, client, logger, workerQueue, ownSearch });
    const own = { ...recordActivities({ ...options, calculations, taskQueue }), ...watchActivities(client) };
    await Promise.all([
      workers.serveSearch(taskQueue, own, state.mostSlots),
      runner.cores.size > 0 &&
        workers.serveJobs({ signer, workerQueue, programs, activities, runner, stepsAside: false }),
    ]);
    const { workflowId } = workflow.handle;
    const uiUrl =
      server && `${server.uiUrl}/namespaces/${service.namespace}/workflows/${encodeURIComponent(workflowId)}`;
    options.onContact({ address: service.address, workflowId, uiUrl });
    void serveInbox(archive.layout, (request, id) => workflow.forward(request, id), leaving.signal);
    if (runner.cores.size === 0) warnOfAbsentWorkers(service, options, programs, leaving.signal).catch(() => undefined);
  }

  try {
    let started: Promise<void> | undefined;
    const followed = workflow.follow(leaving.signal, () => (started ??= startWorkers()));
    await untilAborted(Promise.race([followed, workers.failure, ...(server ? [server.lost] : [])]), signal);
    if (signal.aborted) await runner.close();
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
    await service.close();
  }
}

/** It asks only at the start, since later a worker with all its cores busy would look like none. */
async function warnOfAbsentWorkers(
  service: Service,
  { signer, logger }: ServeOptions,
  programs: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  await sleep(WORKER_PATIENCE_MS, undefined, { signal });
  for (const program of programs) {
    if (await hasWorkers(service, programQueue(signer, program))) continue;
    logger.warn(
      `No worker with key ${signer.fingerprint} is asking for ${program} jobs, so they wait. ` +
        'Start "cluster-search worker" of this release on a host that has the program and the same key.',
    );
  }
}
