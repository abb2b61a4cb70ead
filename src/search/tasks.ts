// A task is the work of one child workflow: a candidate, or a round of screening. A step is one of its jobs.
import type { Structure } from '../chemistry/geometry.js';
import type { Entry, StationaryPoint } from '../genetics/candidate.js';
import type { RoundResult } from '../genetics/round.js';
import type { JobKind } from '../programs/job.js';
import type { JobEvent, NewCandidate, NewRound } from './events.js';

interface TaskBase {
  readonly name: string;
  readonly workflowId: string;
  /** For Temporal's UI. */
  readonly summary: string;
  readonly hasBegun: boolean;
}

export interface CandidateTask extends TaskBase {
  readonly workflow: 'candidate';
  readonly operator: string;
  readonly parents: readonly string[];
  /** A branch goes on counting from its saddle point. */
  readonly firstCycle: number;
  readonly maxFreq: number;
  readonly canReoptimise: boolean;
  readonly isSinglePoint?: boolean;
}

export type Task = CandidateTask | (TaskBase & { readonly workflow: 'screening' });

export interface Step {
  readonly name: string;
  readonly kind: JobKind | 'Screen';
  readonly cycle: number;
}

export const VERDICTS = [
  'failed',
  'unconverged',
  'converged',
  'duplicate',
  /** A converged structure outside `freq_window`. */
  'unverified',
  /** A Freq away from a stationary point. Its frequencies mean nothing, but a ReOpt can use its Hessian. */
  'hessian',
  /** A Freq that found another energy than its Opt, or a large gradient. */
  'mismatch',
  'minimum',
  'saddle',
  /** A SinglePoint gave its energy. */
  'energy',
] as const;
export type Verdict = (typeof VERDICTS)[number];

interface OpenTaskBase {
  readonly name: string;
  /** The serial number of the order that it stems from. */
  readonly serial: number;
  /** How many events the record had when the task arose. */
  readonly openedAt: number;
  /** The job that was asked for and has no result yet. */
  running: (Step & { readonly sinceSeconds: number }) | null;
  /** By `stepName`. */
  readonly verdicts: Map<string, Verdict>;
}

export interface OpenCandidate extends OpenTaskBase {
  readonly kind: 'candidate';
  readonly origin: NewCandidate;
  /** Its latest geometry and energy. */
  entry: Entry;
  lastJob: JobEvent | null;
  /** Set once it has its frequencies. */
  point: StationaryPoint | null;
  programSeconds: number;
}

export interface OpenRound extends OpenTaskBase, NewRound {
  readonly kind: 'round';
  result: RoundResult | null;
}

export type OpenTask = OpenCandidate | OpenRound;

/** The candidate's latest geometry in the frame in which its program has seen it. */
export function programAtomsOf({ origin, lastJob, entry }: OpenCandidate): Structure {
  return (lastJob ?? origin).programAtoms ?? entry.atoms;
}

/** Such as `Opt1`. It is also the name of the job's folder. */
export function stepName({ kind, cycle }: Omit<Step, 'name'>): string {
  return `${kind}${cycle}`;
}
