import type { MeasuredSpectrum } from '../formats/measured-spectrum.js';
import type { Outcome } from '../genetics/candidate.js';
import type { Resolutions } from '../genetics/population.js';
import type { Handover } from '../search/results.js';
import type { RankBy } from '../search/setup.js';
import type { EnergyUnit } from './energy-units.js';
import type { Isomer, LineShape } from './spectra/curves.js';

/** All that the report's script is told. It travels as JSON. */
export interface PageData {
  readonly name: string;
  readonly formula: string;
  readonly atoms: readonly PageAtom[];
  readonly bareAtoms: boolean;
  readonly facts: readonly Fact[];
  /** The search's own level, then each stage. */
  readonly levels: readonly PageLevel[];
  /** There is a column for each level, unless the search is the only one. */
  readonly ranks: readonly RankColumn[];
  readonly warnings: readonly string[];
  readonly lineShape: LineShape;
  readonly measured: MeasuredSpectrum | null;
  readonly verdict: readonly string[];
  readonly resolutions: Resolutions;
  readonly operators: readonly OperatorYield[];
  readonly failures: readonly FailureGroup[];
  readonly methods: readonly string[];
  readonly references: readonly string[];
  readonly versions: readonly Fact[];
  readonly changedSettings: readonly Fact[];
  readonly defaultSettings: readonly Fact[];
}

export type Fact = readonly [label: string, value: string];

export interface PageAtom {
  readonly symbol: string;
  readonly covalentRadiusAngstrom: number;
  readonly vdwRadiusAngstrom: number;
}

export interface RankColumn {
  readonly orderedBy: RankBy;
  readonly entries: readonly RankEntry[];
  /** What the next stage takes of this level, and where the best of the last stage stood here. */
  readonly cut: { readonly rule: string; readonly winnerRank: number | null; readonly isWinnerAtEdge: boolean } | null;
}

export interface RankEntry {
  readonly name: string;
  readonly aboveBestHartree: number | null;
  /** What became of it in the next stage. It is null for a structure that no stage took. */
  readonly outcome: Handover['outcome'] | null;
  readonly children: readonly string[];
}

export interface PageLevel {
  /** `search`, or the name of a stage. */
  readonly name: string;
  readonly title: string;
  readonly rankedBy: RankBy;
  /** Its structures are minima of an earlier level, and have only their energies from this one. */
  readonly isSinglePoint: boolean;
  readonly units: readonly EnergyUnit[];
  /** The unit of total energies. */
  readonly totalUnit: string;
  readonly temperatureKelvin: number;
  readonly weightedBy: 'G' | 'E';
  /** Its candidates are the pick of screening, which passes on no repeats. */
  readonly screened: boolean;
  readonly members: readonly PageMember[];
  /** The members that have an IR spectrum. */
  readonly isomers: readonly Isomer[];
  /** Where the spectra come from, or why there are none. It is empty where nobody would expect any. */
  readonly spectraNotes: readonly string[];
  /** Viable structures that are not in the population. */
  readonly discarded: readonly PagePoint[];
  readonly candidates: readonly PageCandidate[];
}

export interface PagePoint {
  readonly name: string;
  readonly energyHartree: number;
  readonly repulsionHartree: number;
}

export interface PageMember extends PagePoint {
  readonly rank: number;
  /** The name under which it was first found; a slightly lower twin may have replaced that one. */
  readonly firstName: string;
  readonly comment: string;
  readonly pointGroup: string;
  readonly symmetryNumber: number;
  readonly chiral: boolean;
  readonly lowestFrequencyPerCm: number | null;
  readonly zeroPointHartree: number | null;
  readonly enthalpyHartree: number | null;
  readonly freeEnergyHartree: number | null;
  readonly fraction: number | null;
  readonly visits: number;
  readonly marks: readonly string[];
  /** x, y and z of each atom in turn, in units of `COORDINATE_STEP_ANGSTROM`: whole numbers make a smaller file. */
  readonly coordinates: readonly number[];
  /** Likewise, scaled so that the atom that moves most moves by `MODE_STEPS`. */
  readonly mode: readonly number[] | null;
}

export const COORDINATE_STEP_ANGSTROM = 1e-6;
export const MODE_STEPS = 99;

export interface PageCandidate {
  readonly name: string;
  readonly operator: string;
  readonly parents: readonly string[];
  readonly outcome: Outcome;
  readonly energyHartree: number | null;
}

export interface OperatorYield {
  readonly operator: string;
  /** The operator's trials in screening. */
  readonly trials: number;
  /** The trials that improved on the best of their walk. */
  readonly gains: number;
  readonly candidates: number;
  /** Minima that it was the first to reach. */
  readonly newMinima: number;
  /** How many of its new minima were the lowest so far. */
  readonly newBests: number;
  readonly repeats: number;
  readonly saddles: number;
  /** Failed, aborted or cancelled. */
  readonly lost: number;
}

export interface FailureGroup {
  readonly cause: string;
  readonly remedy: string;
  readonly count: number;
  readonly examples: readonly { readonly name: string; readonly detail: string }[];
}
