import type { FinishedCandidate, ScreeningVisits, SearchResults } from '../search/results.js';
import { sum } from '../chemistry/vectors.js';
import { searchIsFlexible } from '../genetics/adaptive.js';
import { sameEnergy } from '../genetics/round.js';
import { countBondingAtoms, FEWEST_BONDING_ATOMS, learnsShape } from '../genetics/shapes/propose.js';
import { usualShapes } from '../genetics/shapes/sources.js';
import { countVisits, type Visited, type Visits } from './visits.js';

/** "Low-lying" is a rank, not an energy, so that it means the same for argon and for silicon. */
export const LOW_LYING_RANKS = 10;

/** How often some samples, candidates or screening trials, ended in the same minima. */
export interface Repeats {
  readonly samples: number;
  readonly best_visits: number;
  /** Those that did not descend from the best. */
  readonly independent_visits: number;
  /** The low-lying minima that only one sample reached. */
  readonly lone_minima: number;
  /** That the next sample is a new low-lying minimum. Null without samples. */
  readonly chance_of_new_low_minimum: number | null;
}

/** Evidence on whether a search is done. `status --json` prints it, so scripts depend on these names. */
export interface Completeness {
  /** Null where every duplicate test is off, or where the search screens with itself and so lets no repeat through. */
  readonly of_candidates: Repeats | null;
  /** Where screening has a level of its own, the best that they count is that level's. */
  readonly of_trials: (Repeats & { readonly same_level: boolean }) | null;
  /** Low-lying minima that screening at the search's own level has seen, and no candidate yet. */
  readonly unverified: number;
  readonly best: string;
  /** The candidate that first reached it, which a slightly lower twin may have replaced. Null if it came from an earlier run's library. */
  readonly best_found_by: string | null;
  readonly candidates_since_best: number;
  readonly method: 'Good-Turing';
  /** The shapes that are usual for the elements and were never built. Only bare atoms that bond have this field. */
  readonly untried_shapes?: readonly string[];
  /** It is set where isomers differ in their bonds or conformations. Repeats vouch only for packings of rigid parts. */
  readonly isomers_differ_in?: 'bonds' | 'conformations';
  /** It is set where only the minima within `freq_window` are counted. */
  readonly within_freq_window?: true;
}

/** Null until there is a minimum. */
export function completeness(
  results: SearchResults,
  visits: Visits = countVisits(results.search, results.settings),
): Completeness | null {
  const minima = visits.minima.filter(({ minimum }) => !minimum.dissociated);
  if (minima.length === 0) return null;
  const { candidates } = results.search;
  const { firstIndex, minimum } = minima[0];
  const screening = results.screening?.trials ? results.screening : null;
  return {
    of_candidates: screening?.sameLevel ? null : repeatsOfCandidates(results, { ...visits, minima }),
    of_trials: screening && repeatsOfTrials(results, screening, minimum.energyHartree),
    unverified: screening?.sameLevel ? countUnverified(results, screening, minimum.energyHartree) : 0,
    best: minimum.name,
    best_found_by: firstIndex < 0 ? null : candidates[firstIndex].name,
    candidates_since_best: candidates.length - 1 - firstIndex,
    method: 'Good-Turing',
    ...beyondPacking(results),
    ...(!screening && candidates.some(({ outcome }) => outcome === 'unverified') && { within_freq_window: true }),
  };
}

function beyondPacking(results: SearchResults): Pick<Completeness, 'isomers_differ_in' | 'untried_shapes'> {
  const { program, prototype } = results.search.calculation;
  if (program === 'builtin') return {};
  if (learnsShape(prototype)) return { isomers_differ_in: 'bonds', untried_shapes: untriedShapes(results) };
  if (countBondingAtoms(prototype) >= FEWEST_BONDING_ATOMS) return { isomers_differ_in: 'bonds' };
  // A molecule has its other conformers whether or not the strategy looks for them.
  const bends = searchIsFlexible({ prototype, settings: { ...results.settings, strategy: 'adaptive' } });
  return bends ? { isomers_differ_in: 'conformations' } : {};
}

function untriedShapes({ search: { calculation, candidates } }: SearchResults): string[] {
  const converged = candidates.filter(({ outcome }) => !['failed', 'aborted', 'cancelled'].includes(outcome));
  return usualShapes(calculation.prototype).filter((shape) => !converged.some(({ operator }) => operator === shape));
}

/**
 * The chance that the next sample is a new low-lying minimum: Good, Biometrika 1953, 40, 237. Leave any one sample
 * out, and it would have been such a minimum exactly if it is the only visit to one.
 */
function goodTuring(
  samples: number,
  visitsLowestFirst: readonly number[],
): Omit<Repeats, 'best_visits' | 'independent_visits'> {
  const lone = visitsLowestFirst.slice(0, LOW_LYING_RANKS).filter((visits) => visits === 1).length;
  return { samples, lone_minima: lone, chance_of_new_low_minimum: samples === 0 ? null : Math.min(1, lone / samples) };
}

function testsDuplicates({ settings }: SearchResults): boolean {
  return settings.energy_resolution >= 0 || settings.repulsion_resolution >= 0 || settings.rmsd_resolution !== null;
}

function repeatsOfCandidates(results: SearchResults, { starts, minima }: Visits): Repeats | null {
  if (!testsDuplicates(results)) return null;
  return {
    best_visits: minima[0].starts.size,
    independent_visits: independentVisits(minima[0], results.search.candidates),
    // A minimum from an earlier run's library was known already, so even its first visit here is a repeat.
    ...goodTuring(
      starts,
      minima.map((each) => (each.firstIndex < 0 ? Infinity : each.starts.size)),
    ),
  };
}

/** A child of the best structure that falls back into it says nothing about the rest of the landscape. */
function independentVisits(best: Visited, candidates: readonly FinishedCandidate[]): number {
  const descendants = new Set<string>();
  for (const { name, parents } of candidates) {
    if (parents.some((parent) => best.names.has(parent) || descendants.has(parent))) descendants.add(name);
  }
  return [...best.starts].filter((start) => !descendants.has(start)).length;
}

function repeatsOfTrials(
  results: SearchResults,
  { trials, lowest, sameLevel, yields }: ScreeningVisits,
  bestHartree: number,
): Completeness['of_trials'] {
  // Screening's lowest need not be the search's: that may be a seed, or lie below a saddle point.
  const best = lowest.find(({ energyHartree }) => !sameLevel || agree(results, energyHartree, bestHartree));
  return {
    same_level: sameLevel,
    best_visits: best?.visits ?? 0,
    independent_visits: best?.independentVisits ?? 0,
    ...goodTuring(
      trials - sum(Object.values(yields).map(({ failures = 0 }) => failures)),
      lowest.map(({ visits }) => visits),
    ),
  };
}

function countUnverified(results: SearchResults, { lowest }: ScreeningVisits, bestHartree: number): number {
  const { settings, search } = results;
  const ceiling = settings.energy_window < 0 ? Infinity : bestHartree + settings.energy_window;
  const known = [...search.population, ...search.candidates].flatMap(({ energyHartree }) => energyHartree ?? []);
  return lowest
    .slice(0, LOW_LYING_RANKS)
    .filter(({ energyHartree }) => energyHartree <= ceiling)
    .filter(({ energyHartree }) => !known.some((each) => agree(results, energyHartree, each))).length;
}

/** Screening keeps only the energy of a repeat, so that has to tell whether it is a structure of the search. */
function agree({ search }: SearchResults, screenedHartree: number, verifiedHartree: number): boolean {
  return sameEnergy(screenedHartree, verifiedHartree, search.calculation.program === 'builtin');
}
