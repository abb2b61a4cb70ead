// Cut and splice among the lowest results. Builds are convex, and the springs' misfit counts against every cap and dent,
// so these children go to the program without being ranked against other drafts.
import { sum } from '../../chemistry/vectors.js';
import { OPERATORS } from '../operators/index.js';
import { randomItem, weightedIndex, type Random } from '../random.js';
import { successRate } from '../tallies.js';
import { packsLikeMetal } from '../valence.js';
import { rankWeight } from './bonding.js';
import { packedDrafts, type Draft } from './drafts.js';
import { gapOf, rankedTally, UNRANKED_OPERATOR, type Result, type Study } from './sources.js';

const SPLICE = OPERATORS.find(({ name }) => name === UNRANKED_OPERATOR)!;
/** Splicing needs good parents, so it waits for this many trials. */
const TRIALS_BEFORE = 10;
const DONORS = 3;
/** Directional bonds seldom heal along a cut, so splicing suits a non-metal this much less than a metal. */
const AMONG_NON_METALS = 0.1;
/** After so many trials, half of the gap between its best child and the best result is held against it. */
const TRIALS_TO_JUDGE = 3;
const LEAST_PROMISE = 0.03;
const MOST_CHANCE = 0.5;

/** Splicing gains ground as the other operators stop gaining, and loses it where its own children stay high. */
export function chanceOfSplice({
  formula,
  results,
  tallies,
}: Pick<Study<Result>, 'formula' | 'results' | 'tallies'>): number {
  const others = rankedTally(tallies);
  if (results.length === 0 || Math.round(others.trials) < TRIALS_BEFORE) return 0;
  const suits = formula.elementOfAtom.map((element) =>
    packsLikeMetal(formula.elements[element].atomicNumber) ? 1 : AMONG_NON_METALS,
  );
  const trials = tallies[SPLICE.name]?.trials ?? 0;
  const promise = LEAST_PROMISE + Math.exp((-gapOf(SPLICE.name, results) * trials) / (trials + TRIALS_TO_JUDGE));
  const weight = (sum(suits) / suits.length) * promise * successRate(tallies[SPLICE.name]);
  return Math.min(MOST_CHANCE, weight / (weight + successRate(others)));
}

/** The drafts come in random order. */
export function spliceDrafts<R extends Result>(study: Study<R>, random: Random): { drafts: Draft[]; parents: R[] } {
  const { results } = study;
  const receiver = results[weightedIndex(random, [...results.keys()].map(rankWeight))];
  const donor = randomItem(random, results.slice(0, DONORS));
  return { drafts: packedDrafts(SPLICE, study, receiver, [donor], random), parents: [receiver, donor] };
}
