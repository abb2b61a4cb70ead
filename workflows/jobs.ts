import {
  ActivityFailure,
  ApplicationFailure,
  isCancellation,
  log,
  proxyActivities,
  sleep,
  TimeoutFailure,
} from '@temporalio/workflow';
import { RETURNED, type SignedResponse } from '../src/search/job-protocol.js';
import type { Step, Verdict } from '../src/search/tasks.js';
import { LONG_RUNNING, record, type JobActivities, type PreparedJob } from './activities.js';

const ACTIVITY_OF = { Opt: 'opt', Freq: 'freq', ReOpt: 'reopt', SinglePoint: 'singlePoint', Screen: 'screen' } as const;

/** A worker that leaves its own task queue alone for this long is taken to be gone. */
const WORKER_TIMEOUT = '20 seconds';
/** The pauses between the tries of a job that meets a fault, such as a file system that is away for a moment. */
const PAUSES = ['1 second', '3 seconds', '6 seconds'] as const;

/** Runs one task's jobs, each on the worker that holds the files of the one before, while that worker lives. */
export class Jobs {
  private lastJob: PreparedJob | undefined;

  constructor(
    private readonly name: string,
    private workerQueue: string | null,
  ) {}

  async run(kind: Step['kind'], cycle: number): Promise<Verdict> {
    const step = { name: this.name, kind, cycle };
    const label = kind === 'Screen' ? kind : `${kind} ${cycle}`;
    for (let faults = 0; ;) {
      const job = await record(`Prepare ${label}`).prepareJob(step);
      if ('verdict' in job) return job.verdict;
      let response: SignedResponse;
      try {
        response = await this.activitiesFor(job, label)[ACTIVITY_OF[kind]](job.request);
      } catch (error) {
        const fault = this.chooseAnotherWorker(error);
        if (!fault) continue;
        if (faults < PAUSES.length) await sleep(PAUSES[faults++]);
        else
          await record('Suspend').suspend(
            `The ${label} of ${this.name} cannot run: ${fault.message}`,
            fault.type === 'UserError',
          );
        continue;
      }
      const verdict = await record(`Record ${label}`).recordJob(step, response);
      if (verdict !== null) {
        this.workerQueue = response?.body?.workerQueue ?? null;
        this.lastJob = job;
        return verdict;
      }
      log.warn(`${this.name}: ignored a result of ${label} that no worker of yours signed.`);
    }
  }

  /** Files on a worker that is gone are no reason to hold up the search. */
  async releaseFiles(): Promise<void> {
    if (this.workerQueue === null || this.lastJob === undefined) return;
    const { release } = proxyActivities<JobActivities>({
      taskQueue: this.workerQueue,
      startToCloseTimeout: '3 seconds',
      scheduleToCloseTimeout: WORKER_TIMEOUT,
    });
    await release(this.lastJob.request).catch(() => undefined);
  }

  private activitiesFor({ taskQueue, heartbeatTimeoutMs }: PreparedJob, summary: string): JobActivities {
    const route = this.workerQueue
      ? ({ taskQueue: this.workerQueue, scheduleToStartTimeout: WORKER_TIMEOUT } as const)
      : { taskQueue };
    return proxyActivities<JobActivities>({ ...LONG_RUNNING, ...route, heartbeatTimeout: heartbeatTimeoutMs, summary });
  }

  /** Sets the task queue for the next try. Returns the failure, unless another worker is sure to cure it. */
  private chooseAnotherWorker(error: unknown): { message: string; type?: string | null } | undefined {
    if (!(error instanceof ActivityFailure) || isCancellation(error)) throw error;
    const { cause = error } = error;
    const { type, details } = cause instanceof ApplicationFailure ? cause : { type: null, details: [] };
    this.workerQueue = type === RETURNED.begunElsewhere ? String(details?.[0]) : null;
    if (type === RETURNED.workerUnfit) log.warn(`${this.name}: ${cause.message} Its job waits for a worker that can.`);
    const isCured =
      cause instanceof TimeoutFailure || type === RETURNED.begunElsewhere || type === RETURNED.workerUnfit;
    return isCured ? undefined : { message: cause.message, type };
  }
}
