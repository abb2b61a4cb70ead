import type { Prototype } from '../chemistry/prototype.js';
import type { Settings } from './input/keywords.js';
import type { Attempt, StationaryPoint } from '../genetics/candidate.js';
import type { Sighting } from '../genetics/round.js';
import type { Tallies } from '../genetics/tallies.js';
import type { Calculation, Failure } from '../programs/job.js';
import type { RankBy } from './setup.js';
import type { Energies } from './thermal-terms.js';

/** The content of `<name>_summary.json`. Scripts depend on these names. */
export interface Summary {
  readonly seed: number;
  /** Null while the search is unfinished. */
  readonly stop_reason: string | null;
  readonly candidates: number;
  readonly matings: number;
  readonly minimisations: number;
  readonly gradients: number;
  readonly program_gradients: number;
  readonly hessians: number;
  readonly slots: number;
  readonly wall_seconds: number;
  readonly program_seconds: number;
  readonly best: { readonly name: string; readonly energy: number } | null;
  /** This and `warnings` are present where the search has further stages. */
  readonly stages?: readonly StageSummary[];
  readonly warnings?: readonly string[];
}

export interface StageSummary {
  readonly name: string;
  readonly program: string;
  readonly method: string;
  readonly job: StageResults['job'];
  readonly ranked_by: RankBy;
  readonly offered: number;
  readonly taken: number;
  /** How many of the structures taken have their result, or have failed. */
  readonly done: number;
  readonly population: number;
  readonly best: {
    readonly name: string;
    readonly energy: number;
    readonly enthalpy: number | null;
    readonly free_energy: number | null;
  } | null;
  readonly winner_rank: number | null;
  readonly winner_at_edge: boolean;
}

export interface FinishedCandidate extends Attempt {
  readonly failure: Failure | null;
  readonly programSeconds: number;
}

/** All that was found at one level of theory. */
export interface LevelResults {
  /** What this level's files start with: `<name>`, or `<name>_<stage>`. */
  readonly fileRoot: string;
  readonly calculation: Calculation;
  readonly programVersion: string | null;
  /** Best first: by energy, except in a stage that ranks by free energy. */
  readonly population: readonly StationaryPoint[];
  /** Every verified minimum, twins too, in the order found. */
  readonly viable: readonly StationaryPoint[];
  /** This search's own, in the order in which they ended; a restart's earlier structures are not among them. */
  readonly candidates: readonly FinishedCandidate[];
}

/** What became of one structure that a stage took from the level before. */
export interface Handover {
  /** Its name at the level before. */
  readonly parent: string;
  /** Its place there, from 1, by the quantity of the cut. */
  readonly rank: number;
  /** How far above the best it lay there. It is null for the free energy of a dissociated structure. */
  readonly aboveBestHartree: number | null;
  /**
   * `minimum` is in the population under a name of its own, and `merged` as the twin of another. `lost` failed, found
   * no minimum, or left `energy_window`. `waiting` is not yet calculated.
   */
  readonly outcome: 'minimum' | 'merged' | 'lost' | 'waiting';
  /** The members of the stage's population that it led to. A saddle point can lead to two. */
  readonly members: readonly string[];
}

/** Which structures of the level before a stage took. */
export interface Cut {
  /** The name of the stage before, or `search`. */
  readonly from: string;
  readonly keep: number | null;
  readonly windowHartree: number | null;
  /** The quantity, at the level before, that `keep` and `window` were applied to. */
  readonly rankedBy: RankBy;
  readonly offered: number;
  readonly taken: number;
  /** How far above the best the first structure lay that was left out, if any was. */
  readonly nextAboveBestHartree: number | null;
  /** Where the best structure of the last stage stood in this cut. */
  readonly winner: { readonly parent: string; readonly rank: number; readonly isAtEdge: boolean } | null;
}

/** A level of theory that follows the search. */
export interface StageResults extends LevelResults {
  readonly name: string;
  readonly job: 'opt' | 'single_point';
  /** The stage whose geometries and frequencies the structures have: this one, or for single points an earlier one or `search`. */
  readonly minimaOf: string;
  /** What the input asks for. */
  readonly rankBy: RankBy;
  /** What the population is ordered by. It is the energy where a structure lacks its thermal terms. */
  readonly rankedBy: RankBy;
  readonly best: Energies | null;
  readonly cut: Cut;
  /** In the order of the cut. */
  readonly handovers: readonly Handover[];
}

/** Where the trials of the screening level ended. */
export interface ScreeningVisits {
  readonly calculation: Calculation;
  /** It is the search's own level, so their energies compare. */
  readonly sameLevel: boolean;
  readonly trials: number;
  /** Its lowest distinct minima, lowest first. */
  readonly lowest: readonly Sighting[];
  /** By operator. A gain is a trial that improved on the best of its walk. */
  readonly yields: Tallies;
}

/** A search as its record tells it, finished or not. */
export interface SearchResults {
  readonly settings: Settings;
  readonly prototype: Prototype;
  readonly startedAt: string;
  /** Of cluster-search, when the search began. */
  readonly version: string;
  readonly summary: Summary;
  readonly search: LevelResults;
  /** The further stages, in their order. */
  readonly stages: readonly StageResults[];
  /** Why the best of the last stage may not be the best there is, such as a winner from the edge of a cut. */
  readonly warnings: readonly string[];
  /** The last of the further stages, if any. Each of its candidates has a structure of the stage before as its parent. */
  readonly refined: LevelResults | null;
  /** Null where nothing was screened. */
  readonly screening: ScreeningVisits | null;
}
