// How a stage ranks structures, and which of those of the level before it takes.
import type { StationaryPoint } from '../genetics/candidate.js';
import type { RankBy, Stage } from './setup.js';
import type { SearchState } from './state.js';
import { energiesOf } from './thermal-terms.js';

export interface Ranked {
  readonly point: StationaryPoint;
  /** Its energy or free energy over that of the best. It is infinite for the free energy of a dissociated structure. */
  readonly aboveBestHartree: number;
}

export interface Ranking {
  /** Free energies decide only where every whole structure has one, since the others could not be placed among them. */
  readonly rankedBy: RankBy;
  /** Best first. */
  readonly ranked: readonly Ranked[];
}

/** Ranks the population of a stage by its own `rank_by`, or by that of the stage that takes from it. */
export function rankingOf(state: SearchState, stage: Stage, rankBy: RankBy = stage.rankBy ?? 'E'): Ranking {
  const { population } = state.stage(stage.name);
  const byValues = (rankedBy: RankBy, valuesHartree: readonly number[]): Ranking => {
    const best = valuesHartree.reduce((least, value) => Math.min(least, value), Infinity);
    const ranked = population.map((point, i) => ({ point, aboveBestHartree: valuesHartree[i] - best }));
    return { rankedBy, ranked: ranked.sort((a, b) => a.aboveBestHartree - b.aboveBestHartree || 0) };
  };
  if (rankBy === 'G') {
    // Free fragments are no harmonic oscillator, and their soft modes would pass for a great entropy.
    const free = population.map((point) =>
      point.dissociated ? Infinity : energiesOf(point, stage.calculation, state.settings.temperature).freeEnergyHartree,
    );
    const isDefined = free.length === 0 || free.some(Number.isFinite);
    if (isDefined && free.every((value) => value !== null)) return byValues('G', free);
  }
  return byValues(
    'E',
    population.map(({ energyHartree }) => energyHartree),
  );
}

/** The population of a stage, best first. */
export function rankedPopulation(state: SearchState, stage: Stage): readonly StationaryPoint[] {
  if (stage.rankBy !== 'G') return state.stage(stage.name).population;
  return rankingOf(state, stage).ranked.map(({ point }) => point);
}

/** The ranking of the level before a stage, of which the first `taken` pass the stage's `keep` and `window`. */
export function cutOf(state: SearchState, before: Stage, stage: Stage): Ranking & { readonly taken: number } {
  const ranking = rankingOf(state, before, stage.rankBy ?? 'E');
  const inWindow = ranking.ranked.filter(({ aboveBestHartree: above }) => above <= (stage.windowHartree ?? Infinity));
  return { ...ranking, taken: Math.min(inWindow.length, stage.keep ?? Infinity) };
}
