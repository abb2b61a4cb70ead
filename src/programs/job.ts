import type { Structure } from '../chemistry/geometry.js';
import type { Prototype } from '../chemistry/prototype.js';
import type { Vector } from '../chemistry/vectors.js';

export type JobKind = 'Opt' | 'Freq' | 'ReOpt' | 'SinglePoint';

/** A level of theory: all that stays the same from one job to the next. Plain data, since it travels to workers. */
export interface Calculation {
  /** The program's key as the registry spells it. */
  readonly program: string;
  /** The method has real line breaks. It is the program's default where the input names none, or `template`. */
  readonly method: string;
  readonly charge: number;
  readonly multiplicity: number;
  readonly processors: number;
  /** The memory is that of the whole job, not of each process. */
  readonly memoryMb: number;
  readonly maxScf: number;
  readonly maxOpt: number;
  /** The user's own templates, under `method template`. */
  readonly templates?: Partial<Record<JobKind, string>>;
  /** Set where every job is a SinglePoint, so that the method needs no gradients. */
  readonly singlePointOnly?: true;
  readonly prototype: Prototype;
}

export interface Job {
  readonly kind: JobKind;
  /** The candidate's name: `%(root)s`. */
  readonly root: string;
  /** The output folder and the candidate's name: `%(rootpath)s`. */
  readonly rootPath: string;
  readonly atoms: Structure;
  readonly calculation: Calculation;
  /** Set on a Freq that follows a converged Opt, whose energy it must repeat. */
  readonly optimisedEnergyHartree?: number;
  /** The names of the rescues so far, oldest first. The last is the one that this attempt carries out. */
  readonly rescues?: readonly string[];
}

export type FailureCause =
  | 'max_cycles'
  | 'scf'
  | 'input'
  | 'abort'
  | 'truncated'
  | 'not_a_minimum'
  /** A Freq found another energy than its Opt. */
  | 'other_state'
  /** A Freq found a gradient that is not small. */
  | 'not_stationary'
  /** The result cannot be right: atoms far closer than any bond, an absurd frequency, or another charge. */
  | 'impossible'
  /** Ended by a signal from outside. Such a job is run again. */
  | 'killed'
  | 'time_limit';

export interface Failure {
  readonly cause: FailureCause;
  /** The program's own words where it has any, on one line. */
  readonly detail: string;
  /**
   * Narrows the cause, for the choice of a rescue or a remedy. An adapter may have its own. Two are common to all:
   * `stalled` is an optimiser that gave up within its cycles, and `geometry` an abort that the structure brought about.
   */
  readonly symptom?: string;
}

/** What a program's output says. Absent is null; no number is ever NaN or infinite. */
export interface Reading {
  readonly energyHartree: number | null;
  /** Whether the geometry converged. It is null where none was optimised. */
  readonly converged: boolean | null;
  /** Running out of cycles is a failure too, with the last geometry and energy beside it. */
  readonly failure: Failure | null;
  readonly atoms: Structure | null;
  /** The true vibrations ascend, with imaginary ones negative. A single atom has none. */
  readonly frequenciesPerCm: readonly number[] | null;
  /** The IR intensity of each vibration, in the order of `frequenciesPerCm`. Absent where the program gives none. */
  readonly irIntensitiesKmPerMol?: readonly number[];
  /** The Cartesian displacements of the lowest vibration, in the frame of `atoms`. */
  readonly lowestMode: readonly Vector[] | null;
  readonly programVersion: string | null;
  /** What gives reason to doubt a result that stands, such as spin contamination. Each is a short phrase. */
  readonly remarks?: readonly string[];
  /** The steps of an optimisation, failed or not. */
  readonly programGradients?: number;
  /** The total charge that the program says it calculated. */
  readonly charge?: number;
  /** ⟨S²⟩ of the last unrestricted wavefunction, before any annihilation. */
  readonly spinSquared?: number;
  /** A frequency job's gradient, as the root mean square of the 3N Cartesian components at the geometry itself. */
  readonly rmsGradientHartreePerBohr?: number;
}

export const EMPTY_READING: Reading = {
  energyHartree: null,
  converged: null,
  failure: null,
  atoms: null,
  frequenciesPerCm: null,
  lowestMode: null,
  programVersion: null,
};

/** A reading, and what it cost. */
export interface JobResult extends Reading {
  readonly exitCode: number;
  readonly programSeconds: number;
  /** Built-in gradients; 0 for other programs. */
  readonly gradients: number;
}
