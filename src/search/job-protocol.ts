// What a run and its workers say to each other. Both messages are signed, since anyone may reach Temporal's port.
import type { RoundRequest, RoundResult } from '../genetics/round.js';
import type { Failure, Job, JobResult } from '../programs/job.js';
import type { Signed } from '../system/signing.js';
import type { Step } from './tasks.js';

export interface Cost {
  readonly minimisations: number;
  /** Gradients of the built-in potentials. */
  readonly gradients: number;
  /** Optimisation steps and single points of programs. */
  readonly programGradients: number;
  readonly hessians: number;
  readonly programSeconds: number;
}

export const NO_COST: Cost = { minimisations: 0, gradients: 0, programGradients: 0, hessians: 0, programSeconds: 0 };

export function addCosts(a: Cost, b: Cost): Cost {
  return {
    minimisations: a.minimisations + b.minimisations,
    gradients: a.gradients + b.gradients,
    programGradients: a.programGradients + b.programGradients,
    hessians: a.hessians + b.hessians,
    programSeconds: a.programSeconds + b.programSeconds,
  };
}

/** The result of a job's last attempt, and the cost of them all. */
export type CalculationResult = JobResult & Cost;

export interface ScreeningResult extends Cost {
  readonly round: RoundResult;
  readonly failure: Failure | null;
}

export type JobWork =
  /** `previousStep` names the job whose restart files this one may use. */
  | { readonly job: Omit<Job, 'calculation'>; readonly previousStep: string | null }
  | { readonly round: RoundRequest; readonly seed: number; readonly streamLabel: string; readonly rootPath?: string };

export interface JobRequest {
  readonly searchId: string;
  readonly step: Step;
  readonly work: JobWork;
  readonly timeLimitSeconds: number | null;
  /** Templates can be megabytes long, so a worker fetches each calculation once, by its SHA-256, from this queue. */
  readonly calculation: { readonly sha256: string; readonly taskQueue: string };
}

export interface JobResponse {
  readonly searchId: string;
  readonly step: Step;
  /** The task queue that reaches this worker alone. The candidate's next job goes there, to the restart files. */
  readonly workerQueue: string;
  readonly result: CalculationResult | ScreeningResult;
  /** The program's output: a file where the run's own process did the job, else gzipped and in base 64. */
  readonly output: { readonly path: string } | { readonly packed: string } | null;
}

export type SignedRequest = Signed<JobRequest>;
export type SignedResponse = Signed<JobResponse>;

/** The types of failure by which a worker returns a job without a result. Any other is a fault. */
export const RETURNED = {
  /** Another worker, named in the failure's details, began the job and may still have it running. */
  begunElsewhere: 'BegunElsewhere',
  /** The worker has lost its program or its scratch folder, and takes no such jobs until it has them again. */
  workerUnfit: 'WorkerUnfit',
} as const;
