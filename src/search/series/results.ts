import { sum } from '../../chemistry/vectors.js';
import type { Settings } from '../input/keywords.js';
import type { LevelResults, SearchResults, Summary } from '../results.js';
import { FIRST_STAGE } from '../setup.js';
import { searchesOf } from './plan.js';
import type { SeriesState } from './state.js';

/** A series as its record and those of its searches tell it, finished or not. */
export interface SeriesResults {
  readonly state: SeriesState;
  /** Those of the input now, since the temperature can be changed afterwards. */
  readonly settings: Settings;
  /** By name, for the searches that have a record. */
  readonly searches: ReadonlyMap<string, SearchResults>;
}

/** The content of a series' `<name>_summary.json`. Its counts are sums over the searches that it ran. */
export interface SeriesSummary extends Summary {
  readonly searches: readonly ({ name: string; composition: string; charge: number; multiplicity: number } & Summary)[];
}

/** Undefined where the search does not have the series' last stage. No earlier level may take its place. */
export function lastLevelOf({ state, searches }: SeriesResults, name: string): LevelResults | undefined {
  const results = searches.get(name);
  if (state.lastStage === FIRST_STAGE.name) return results?.search;
  return results?.stages.find((stage) => stage.name === state.lastStage);
}

export function seriesSummaryOf(results: SeriesResults): SeriesSummary {
  const { header, plan, stopReason, seconds } = results.state;
  const searches = searchesOf(plan).flatMap(({ name, composition, charge, multiplicity }) => {
    const summary = results.state.phaseOf(name) !== 'waiting' && results.searches.get(name)?.summary;
    return summary ? { name, composition, charge, multiplicity, ...summary } : [];
  });
  const own = searches.filter(({ name }) => !header.kept.includes(name));
  const total = (count: keyof Summary): number => Number(sum(own.map((search) => search[count] as number)).toFixed(3));
  // The energies of different sizes do not compare.
  const rivals =
    plan.units.length > 0
      ? []
      : plan.clusters.flatMap(({ name }) => lastLevelOf(results, name)?.population.at(0) ?? []);
  const best = rivals.toSorted((a, b) => a.energyHartree - b.energyHartree).at(0);
  return {
    seed: header.seed,
    stop_reason: stopReason,
    candidates: total('candidates'),
    matings: total('matings'),
    minimisations: total('minimisations'),
    gradients: total('gradients'),
    program_gradients: total('program_gradients'),
    hessians: total('hessians'),
    slots: Math.max(1, ...searches.map(({ slots }) => slots)),
    wall_seconds: seconds,
    program_seconds: total('program_seconds'),
    best: best ? { name: best.name, energy: best.energyHartree } : null,
    searches,
  };
}
