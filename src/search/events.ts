// The lines of a search's record. Users keep these files, so a change that an older line cannot satisfy needs a new
// RECORD_FORMAT and a migration.
import type { Structure } from '../chemistry/geometry.js';
import type { Vector } from '../chemistry/vectors.js';
import type { Entry, Lineage, Offspring, Outcome, StationaryPoint } from '../genetics/candidate.js';
import type { RoundRequest, RoundResult } from '../genetics/round.js';
import type { Failure, JobKind } from '../programs/job.js';
import type { Cost } from './job-protocol.js';
import type { Library } from './library-updates.js';
import type { Order, Phase, StopReason } from './schedule.js';
import type { Setup } from './setup.js';
import type { Steering } from './steering.js';
import type { Step, Verdict } from './tasks.js';

export const RECORD_FORMAT = 2;

export interface Header {
  readonly type: 'search';
  readonly format: number;
  readonly id: string;
  readonly startedAt: string;
  readonly version: string;
  readonly seed: number;
  readonly setup: Setup;
  /** The folder that takes the earlier search's files, where this one does not go on from them. */
  readonly backup: string | null;
  /** Set where the backup takes the files of these stages alone. */
  readonly backupStages?: readonly string[];
  /** Set where the search makes no builds and no matings, since all that its input has changed is its stages. */
  readonly stagesOnly?: true;
}

/** A search that had ended goes on with its further stages. */
export interface Reopening {
  /** The structures that a stage has had without a result, and takes once more. */
  readonly again: readonly { readonly stage: string; readonly parent: string }[];
}

/** A user's structure that awaits its optimisation. */
export interface Seed {
  readonly atoms: Structure;
  readonly comment: string;
}

export interface NewCandidate extends Offspring, Lineage {
  readonly name: string;
  readonly stage: string;
  /** Absent for a branch, which keeps the number of its saddle point. */
  readonly number?: number;
  readonly firstCycle: number;
  /** What the first Opt gets, where `atoms` are turned for the libraries. Lying along its axes, a structure meets a grid's faults. */
  readonly programAtoms?: Structure;
  /** Set for a single point: what is known of its geometry, from the level at which that is a minimum. */
  readonly minimum?: Omit<StationaryPoint, keyof Lineage | 'name' | 'comment' | 'atoms' | 'energyHartree'>;
}

export interface NewRound {
  readonly name: string;
  readonly request: RoundRequest;
}

export interface JobEvent extends Step, Cost {
  readonly type: 'job';
  readonly kind: JobKind;
  readonly verdict: Verdict;
  /** As the libraries show them. Absent where the job leaves the structure as it was. */
  readonly atoms?: Structure;
  /** The same in the program's own frame. The next job starts from these, since grids are not isotropic. */
  readonly programAtoms?: Structure;
  readonly energyHartree?: number;
  readonly frequenciesPerCm?: readonly number[];
  readonly irIntensitiesKmPerMol?: readonly number[];
  readonly lowestMode?: readonly Vector[];
  /** A saddle point's lowest mode in the frame of `programAtoms`. */
  readonly programMode?: readonly Vector[];
  readonly reacted?: boolean;
  readonly dissociated?: boolean;
  readonly remarks?: readonly string[];
  readonly twin?: string;
  readonly failure?: Failure;
  readonly exitCode: number;
  readonly programVersion: string | null;
}

export interface FinishedEvent {
  readonly type: 'finished';
  readonly name: string;
  readonly outcome: Outcome | 'screened';
  readonly next: readonly NewCandidate[];
  /** What a viable candidate pushed out of the population, or the candidate itself where it did not get in. */
  readonly discards: readonly { readonly name: string; readonly twin: string | null }[];
}

export type RecordEvent =
  | Header
  /** The libraries of the search before were read for this stage, and its entries follow. All that it had before is void. */
  | { readonly type: 'stage'; readonly stage: string; readonly firstNumber: number }
  | {
      readonly type: 'inherited';
      readonly stage: string;
      readonly library: Library;
      readonly entry: Entry | StationaryPoint;
    }
  | { readonly type: 'seeds'; readonly key: string; readonly seeds: readonly Seed[] }
  /** The earlier files are out of the way, and the libraries are views of this record. */
  | { readonly type: 'ready' }
  /** A process took up the search. */
  | {
      readonly type: 'run';
      readonly setup: Setup;
      readonly slots: number;
      /** The cores that a further stage divides among its jobs, where no `parallel` is set. */
      readonly cores?: number;
      readonly reopening?: Reopening;
    }
  | { readonly type: 'suspended' }
  | { readonly type: 'steering'; readonly key?: string; readonly steering: Steering }
  | {
      readonly type: 'phase';
      readonly phase: Phase;
      /** Why the matings ended, once they have. */
      readonly stopReason: StopReason | null;
      readonly buildsWanted?: boolean;
    }
  | {
      readonly type: 'order';
      readonly serial: number;
      readonly order: Order;
      readonly candidate?: NewCandidate;
      readonly round?: NewRound;
    }
  /** Candidates that failed because the program was broken start again, under new numbers. */
  | { readonly type: 'retried'; readonly retries: readonly { serial: number; candidate: NewCandidate }[] }
  | ({ readonly type: 'issued' } & Step)
  | JobEvent
  | ({
      readonly type: 'screened';
      readonly name: string;
      readonly result: RoundResult;
      /** Set where no trial could be relaxed. */
      readonly failure: Failure | null;
    } & Cost)
  | FinishedEvent
  | { readonly type: 'ended'; readonly stopReason: StopReason }
  /** The summary and the report are written. From here on, the same input starts a new search. */
  | { readonly type: 'published' };

export type EventOf<Type extends RecordEvent['type']> = Extract<RecordEvent, { type: Type }>;

/** `seconds` is the search's wall time so far, over all its runs. */
export type TimedEvent = RecordEvent & { readonly seconds: number };
