import type { Environment } from '../programs/adapter.js';
import { EMPTY_READING, type Failure, type Job, type JobResult } from '../programs/job.js';
import type { CalculationResult } from '../search/job-protocol.js';
import type { Logger } from '../system/logger.js';
import { exitCodeOf } from '../system/processes.js';

export interface JobContext {
  /** This folder is the job's own, and need not exist yet. */
  readonly folder: string;
  /** The candidate's previous job left its restart files here, if it ran on this worker. */
  readonly previousFolder: string | null;
  readonly env: Environment;
  readonly logger: Logger;
  readonly signal: AbortSignal;
  /** The limit is a function, since a resumed search can change the limit of a job that is running. */
  readonly timeLimitSeconds: () => number | null;
}

export interface Computed extends CalculationResult {
  /** After several attempts, this names the folder beside the job's own that has the files of the last. */
  readonly lastAttempt?: string;
}

/** A calculator turns a job into a result, in a new process, on a thread, or in a process that stays alive. */
export interface Calculator {
  /** A failure of the calculation is part of the result. Only a fault of the machine, or of our code, is thrown. */
  compute(job: Job, context: JobContext): Promise<Computed>;
  /** Names the file in the job's folder that people read. */
  outputFile(job: Job): string;
}

export function failedJob(failure: Failure, exitCode: number, programSeconds: number): JobResult {
  return { ...EMPTY_READING, failure, exitCode, programSeconds, gradients: 0 };
}

export function overdueJob({ timeLimitSeconds }: JobContext, programSeconds: number): JobResult {
  const detail = `ended after the job_time_limit of ${timeLimitSeconds()} s`;
  return failedJob({ cause: 'time_limit', detail }, exitCodeOf('SIGTERM'), programSeconds);
}
