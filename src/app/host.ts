import { setTimeout as sleep } from 'node:timers/promises';
import { Calculations } from '../../activities/calculations.js';
import { jobActivities } from '../../activities/jobs.js';
import type { Recorder } from '../../activities/recorder.js';
import type { JobRunner } from '../jobs/job-runner.js';
import type { Environment } from '../programs/adapter.js';
import { findAdapter } from '../programs/registry.js';
import { FIRST_STAGE } from '../search/setup.js';
import { untilAborted } from '../system/abort.js';
import type { Contact } from '../system/lock.js';
import type { Logger } from '../system/logger.js';
import type { Signer } from '../system/signing.js';
import type { DevServer } from '../temporal/dev-server.js';
import { connectPatiently, hasWorkers, type Service } from '../temporal/service.js';
import { programQueue } from '../temporal/task-queues.js';
import { Workers } from '../temporal/workers.js';

export interface HostOptions {
  /** That of the search or the series. */
  readonly id: string;
  readonly programs: readonly string[];
  readonly runner: JobRunner;
  readonly signer: Signer;
  /** Null on a Temporal service. */
  readonly server: DevServer | null;
  readonly env: Environment;
  readonly logger: Logger;
  /** Ends the whole run. */
  readonly signal: AbortSignal;
}

/** Workers that are started along with the run need a moment. */
const WORKER_PATIENCE_MS = 10_000;

/** What the searches of one run share: the connection to Temporal, and the workers that run jobs on this machine. */
export class Host {
  readonly calculations = new Calculations();
  /** By the search's id. Jobs of any other search are left to other workers. */
  private readonly recorders = new Map<string, Recorder>();
  private readonly workers: Workers;
  private readonly closing = new AbortController();
  private started: Promise<void> | undefined;
  private stopped: Promise<void> | undefined;

  private constructor(
    readonly service: Service,
    readonly options: HostOptions,
  ) {
    this.workers = new Workers(service);
  }

  /** Undefined where the run was ended first. */
  static async connect(options: HostOptions): Promise<Host | undefined> {
    const { env, server, logger, signal } = options;
    const service = await untilAborted(connectPatiently(env, server?.address ?? null, logger, signal), signal);
    return service && new Host(service, options);
  }

  contactFor(workflowId: string): Contact {
    const { address, namespace } = this.service;
    const { server } = this.options;
    const uiUrl = server && `${server.uiUrl}/namespaces/${namespace}/workflows/${encodeURIComponent(workflowId)}`;
    return { address, workflowId, uiUrl };
  }

  /** Waits for `work`, but only until the server is lost or the signal aborts. Once the run ends, so do its programs. */
  async attend(work: Promise<unknown>, signal: AbortSignal): Promise<void> {
    const { server, runner } = this.options;
    await untilAborted(Promise.race([work, this.workers.failure, ...(server ? [server.lost] : [])]), signal);
    if (!this.options.signal.aborted) return;
    await runner.close();
    this.stopped ??= this.workers.stop();
  }

  /** Runs this search's jobs until the signal aborts. */
  async serveJobsOf(recorder: Recorder, signal: AbortSignal): Promise<void> {
    const { id } = recorder.state.header;
    if (signal.aborted) return;
    this.recorders.set(id, recorder);
    signal.addEventListener('abort', () => this.recorders.delete(id));
    this.watchStagesOf(recorder, signal);
    await (this.started ??= this.startWorkers());
  }

  async close(): Promise<void> {
    this.closing.abort();
    await (this.stopped ??= this.workers.stop());
    await this.service.close();
  }

  private async startWorkers(): Promise<void> {
    const { id, programs, runner, signer, logger } = this.options;
    const left = programs.filter((program) => this.leavesToWorkers(program));
    for (const program of left) void this.warnOfAbsentWorkers(program, 'they wait');
    if (runner.cores.size === 0) return;
    for (const program of left) logger.info(`${program} was not found here, so its jobs are left to workers.`);
    const workerQueue = `cluster-search-worker-${id}`;
    const activities = jobActivities({
      ...{ runner, signer, logger, workerQueue },
      calculations: this.calculations,
      client: this.service.client,
      ownSearches: this.recorders,
    });
    const own = programs.filter((program) => !left.includes(program));
    await this.workers.serveJobs({ signer, workerQueue, programs: own, activities, runner, stepsAside: false });
  }

  /** On its own server a run has no other worker, and lets a job meet the missing program, which suspends the search. */
  private leavesToWorkers(program: string): boolean {
    const { runner, server, env } = this.options;
    const adapter = findAdapter(program);
    return runner.cores.size === 0 || (server === null && adapter !== undefined && adapter.find(env) === undefined);
  }

  /** A stage may begin days after the run, when the workers that were there at its start have gone. */
  private watchStagesOf({ archive }: Recorder, signal: AbortSignal): void {
    const begun = new Set<string>([FIRST_STAGE.name]);
    archive.onEvent((event, _, state) => {
      const stage = event.type === 'order' ? event.candidate?.stage : undefined;
      if (stage === undefined || begun.has(stage) || signal.aborted) return;
      begun.add(stage);
      const { program } = state.calculationAt(stage);
      if (this.leavesToWorkers(program)) void this.warnOfAbsentWorkers(program, `stage ${stage} waits`);
    });
  }

  /** It asks only when work begins, since later a worker with all its cores busy would look like none. */
  private async warnOfAbsentWorkers(program: string, consequence: string): Promise<void> {
    const { signer, logger } = this.options;
    const isServed = await sleep(WORKER_PATIENCE_MS, undefined, { signal: this.closing.signal })
      .then(() => hasWorkers(this.service, programQueue(signer, program)))
      .catch(() => true);
    if (isServed) return;
    logger.warn(
      `No worker with key ${signer.fingerprint} is asking for ${program} jobs, so ${consequence}. ` +
        'Start "cluster-search worker" of this release on a host that has the program and the same key.',
    );
  }
}
