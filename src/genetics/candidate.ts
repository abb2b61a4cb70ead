import type { Entry } from '../chemistry/entry.js';
import type { Structure } from '../chemistry/geometry.js';
import type { Vector } from '../chemistry/vectors.js';

export type { Entry };

/** How a structure came about. */
export interface Lineage {
  /** `1D`, `2D`, `3D`, `mating`, `seed`, `mode`, `refine`, or the name of an adaptive operator. */
  readonly operator: string;
  readonly parents: readonly string[];
}

/** A structure that is ready to be optimised. */
export interface Offspring extends Lineage {
  readonly atoms: Structure;
  /** The message of its first status line: `2D Build`, `1 <=(2)= 5`. */
  readonly status: string;
  /** Its comment in the libraries: `Build 2D scale=1`, `c_1 x c_5`. */
  readonly comment: string;
  /** `strategy adaptive` sets it, so that the same structure is not started twice. */
  readonly fingerprint?: number;
  /** Its energy on the screening level, where screening has relaxed it. */
  readonly screenEnergyHartree?: number;
}

/** What the adaptive strategy keeps of a candidate's start. */
export interface Start extends Pick<Offspring, 'fingerprint' | 'screenEnergyHartree'> {
  readonly name: string;
}

/** A stationary point whose frequencies are known. */
export interface StationaryPoint extends Entry, Lineage {
  readonly energyHartree: number;
  /** Null for a structure that was read from a library, which holds only the lowest. */
  readonly frequenciesPerCm: readonly number[] | null;
  /** The IR intensity of each vibration, in the order of `frequenciesPerCm`. Absent where the program gives none. */
  readonly irIntensitiesKmPerMol?: readonly number[];
  readonly lowestMode: readonly Vector[] | null;
  /** A bond within a molecule broke, or one formed between molecules. */
  readonly reacted: boolean;
  /** It is in more than one piece. */
  readonly dissociated: boolean;
  /** What the program's output gave reason to doubt, such as spin contamination. */
  readonly remarks?: readonly string[];
}

/** A converged structure that lay outside `freq_window`, and so got no frequencies. It may be a saddle point. */
export interface UnverifiedStructure extends Entry, Lineage {
  readonly energyHartree: number;
}

/** What one of the search's candidates came to, in the order in which they ended. */
export interface Attempt extends Lineage {
  readonly name: string;
  readonly outcome: Outcome;
  /** The energy of its last converged geometry. */
  readonly energyHartree: number | null;
  /** The structure that it turned out to be, as a duplicate, or as a minimum that the population had already. */
  readonly twin: string | null;
  /** Whether it entered the population. */
  readonly accepted: boolean;
}

/**
 * `saddle` was no minimum, `aborted` used up its cycles, `cancelled` was stopped or terminated, and `unverified`
 * converged outside `freq_window`.
 */
export type Outcome = 'viable' | 'duplicate' | 'saddle' | 'aborted' | 'failed' | 'cancelled' | 'unverified';

/** `6n` of `Si4Li_6n`. */
export function serialOf(name: string): string {
  return name.slice(name.lastIndexOf('_') + 1);
}
