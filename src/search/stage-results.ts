// What became of the structures that each further stage took, and what a reader should know before trusting its best.
import { KCAL_MOL_PER_HARTREE } from '../chemistry/units.js';
import { cutOf, rankedPopulation, rankingOf, type Ranked } from './cuts.js';
import type { Handover, LevelResults, StageResults } from './results.js';
import { fileRootOf, FIRST_STAGE, type Stage } from './setup.js';
import type { SearchState } from './state.js';
import { energiesOf } from './thermal-terms.js';

/** The edge of a cut is what lies beyond this share of its count, or of its window. */
const EDGE_SHARE = 0.8;
const MOST_NAMED = 3;

export function levelResultsOf(state: SearchState, stage: Stage): LevelResults {
  const { name, calculation } = stage;
  const { viable, candidates, programVersion } = state.stage(name);
  const population = rankedPopulation(state, stage);
  return {
    fileRoot: fileRootOf(state.settings.name, name),
    calculation,
    programVersion,
    population,
    viable,
    candidates,
  };
}

const finite = (value: number | undefined): number | null => (Number.isFinite(value) ? (value as number) : null);

function handoversOf(
  state: SearchState,
  before: Stage,
  stage: Stage,
  ranked: readonly Ranked[],
  taken: number,
): Handover[] {
  const { population, descent } = state.stage(stage.name);
  const members = new Set(population.map(({ name }) => name));
  const atWork = new Set(state.openCandidatesOf(stage.name).map(({ origin }) => descent.parentOf(origin)));
  const had = descent.namesHad(state.stage(before.name).descent);
  return ranked.flatMap(({ point: { name: parent }, aboveBestHartree }, index): Handover | [] => {
    const names = had.get(parent) ?? [];
    if (index >= taken && names.length === 0) return [];
    const own = names.flatMap((name) => descent.childrenOf(name));
    const ends = own.flatMap((child) => (members.has(child) ? child : descent.endsOf(child)));
    const reached = [...new Set(ends)].filter((name) => members.has(name));
    const isWaiting = names.length === 0 || names.some((name) => atWork.has(name));
    const ended = own.some((child) => members.has(child)) ? 'minimum' : reached.length > 0 ? 'merged' : 'lost';
    const outcome = isWaiting ? 'waiting' : ended;
    return { parent, rank: index + 1, aboveBestHartree: finite(aboveBestHartree), outcome, members: reached };
  });
}

/** With the best of the level before as the winner, nothing suggests that the two levels disagree. */
function isAtEdge(
  { rank, aboveBestHartree }: Handover,
  stage: Stage,
  reach: number,
  next: Ranked | undefined,
): boolean {
  if (next === undefined || rank === 1) return false;
  const window = stage.windowHartree ?? Infinity;
  const isByWindow = next.aboveBestHartree > window && (aboveBestHartree ?? 0) > EDGE_SHARE * window;
  return isByWindow || rank > EDGE_SHARE * reach;
}

/** `winner` is the member of this stage from which the best structure of the last stage stems. */
function resultsOfStage(state: SearchState, before: Stage, stage: Stage, winner: string | undefined): StageResults {
  const level = levelResultsOf(state, stage);
  const { ranked, rankedBy, taken } = cutOf(state, before, stage);
  const handovers = handoversOf(state, before, stage, ranked, taken);
  const handed = new Set(handovers.map(({ parent }) => parent));
  const leftOut = ranked.findIndex(({ point }) => !handed.has(point.name));
  const next = ranked[leftOut] as Ranked | undefined;
  const best = level.population.at(0);
  const source = handovers.find(({ members }) => members.includes(winner ?? best?.name ?? ''));
  return {
    ...level,
    name: stage.name,
    job: stage.calculation.singlePointOnly ? 'single_point' : 'opt',
    minimaOf: stage.minimaOf ?? stage.name,
    rankBy: stage.rankBy ?? 'E',
    rankedBy: rankingOf(state, stage).rankedBy,
    best: best ? energiesOf(best, stage.calculation, state.settings.temperature) : null,
    cut: {
      ...{ from: before.name, keep: stage.keep, windowHartree: stage.windowHartree ?? null, rankedBy },
      offered: ranked.length,
      taken: handovers.length,
      nextAboveBestHartree: finite(next?.aboveBestHartree),
      winner: source
        ? { parent: source.parent, rank: source.rank, isAtEdge: isAtEdge(source, stage, leftOut, next) }
        : null,
    },
    handovers,
  };
}

export function stageResultsOf(state: SearchState): StageResults[] {
  const stages = state.stagesInUse();
  const results: StageResults[] = [];
  for (let index = stages.length - 1; index > 0; index--) {
    results.unshift(resultsOfStage(state, stages[index - 1], stages[index], results.at(0)?.cut.winner?.parent));
  }
  return results;
}

function warningsOnStage({ name, cut, handovers, rankBy, rankedBy }: StageResults, isOver: boolean): string[] {
  const from = cut.from === FIRST_STAGE.name ? 'the search' : `stage ${cut.from}`;
  const listed = (some: readonly Handover[]): string =>
    [
      ...some.slice(0, MOST_NAMED).map(({ parent, rank }) => `${parent} (number ${rank})`),
      ...(some.length > MOST_NAMED ? [`${some.length - MOST_NAMED} more`] : []),
    ].join(', ');
  const [lost, waiting] = ['lost', 'waiting'].map((wanted) => handovers.filter(({ outcome }) => outcome === wanted));
  const gap = cut.nextAboveBestHartree;
  const next =
    gap === null
      ? ''
      : ` The first one left out lay ${(gap * KCAL_MOL_PER_HARTREE).toFixed(2)} kcal/mol above the best.`;
  const bound = cut.keep !== null && cut.taken >= cut.keep ? 'keep' : 'window';
  return [
    cut.winner?.isAtEdge &&
      `The winner came from the edge of the cut of stage ${name}: it was number ${cut.winner.rank} of the ${cut.taken} ` +
        `taken from the ${cut.offered} of ${from}, so a better one may have been left out.${next} ` +
        `Raise "${name === 'refined' && bound === 'keep' ? 'refine" or "keep' : bound}" and run again, which calculates only the further structures.`,
    lost.length > 0 && `Stage ${name} has no ranked result for these structures of ${from}: ${listed(lost)}.`,
    isOver &&
      waiting.length > 0 &&
      `The run ended before stage ${name} had these structures of ${from}: ${listed(waiting)}.`,
    rankBy === 'G' &&
      (cut.rankedBy === 'E' || rankedBy === 'E') &&
      `Stage ${name} went by E in place of G, in its ${cut.rankedBy === rankedBy ? 'cut and its order' : rankedBy === 'E' ? 'order' : 'cut'}, ` +
        'since some structures lack frequencies, as those read from a library do. A stage with "job opt" calculates them.',
  ].filter((warning) => typeof warning === 'string');
}

export function warningsOn(stages: readonly StageResults[], isOver: boolean): string[] {
  return stages.flatMap((stage) => warningsOnStage(stage, isOver));
}
