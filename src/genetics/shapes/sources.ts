// Which operator is asked for the next start, and on which parent.
import type { Structure } from '../../chemistry/geometry.js';
import type { Prototype } from '../../chemistry/prototype.js';
import { sum } from '../../chemistry/vectors.js';
import { OPERATORS } from '../operators/index.js';
import { placementScoreFor } from '../operators/placement-score.js';
import { weightedIndex, type Random } from '../random.js';
import { successRate, type Tallies, type Tally } from '../tallies.js';
import { valenceOf } from '../valence.js';
import { rankWeight, type CoordinationRange } from './bonding.js';
import { SHAPES } from './builds.js';
import { moveDrafts, packedDrafts, shapeDrafts, type Draft } from './drafts.js';
import { MOVES } from './moves.js';
import { formulaFrom, shapeKindOf, type Formula, type Network } from './network.js';

/** A converged structure in one piece. */
export interface Result {
  readonly atoms: Structure;
  readonly energyHartree: number;
  readonly operator: string;
}

export interface Experience<R extends Result> {
  readonly prototype: Prototype;
  /** The results are distinct, and lowest first. */
  readonly results: readonly R[];
  readonly tallies: Tallies;
  /** How many children a result has had. */
  childrenOf(result: R): number;
  /** The fingerprints of earlier starts. */
  readonly tried: ReadonlySet<number>;
}

export interface Study<R extends Result> extends Experience<R> {
  readonly formula: Formula;
  /** The bonds of each result. */
  readonly networks: readonly Network[];
}

/** An operator with its chance of being asked. */
export interface Source<R> {
  readonly name: string;
  readonly weight: number;
  make(random: Random): { drafts: Draft[]; parents: R[] };
}

/** It has a share of the trials to itself, and never competes with the builds and moves for a start. */
export const UNRANKED_OPERATOR = 'splice';
const FIRST_BUILDS = 6;
/** What is left of a parent's chance after each child. */
const FATIGUE = 0.8;
/** The shape that holds the best result has a promise of about 1. No shape's promise falls below the least. */
const PROMISE = { untried: 4, least: 0.03 };
/** A shape that no element of the cluster usually takes still gets this share, divided by the number of atoms. */
const LEAST_SUITABILITY = 0.1;
const USUAL_SUITABILITY = 0.2;
const MOVE_CHANCE = { least: 0.25, most: 0.75 };
const CLOSE_PACKED: CoordinationRange = [12, 12];

/** The share of the atoms' usual coordination numbers that lies in a range. */
function suitability({ elements, elementOfAtom }: Formula, [least, most]: CoordinationRange): number {
  const shares = elements.map(({ atomicNumber }) => {
    const weights = Object.entries(valenceOf(atomicNumber).coordinations);
    const within = weights.filter(([number]) => Number(number) >= least && Number(number) <= most);
    return sum(within.map(([, weight]) => weight)) / sum(weights.map(([, weight]) => weight));
  });
  return sum(elementOfAtom.map((element) => shares[element])) / elementOfAtom.length;
}

/** The shapes that the cluster's elements usually take. */
export function usualShapes(prototype: Prototype): string[] {
  const formula = formulaFrom(prototype);
  return SHAPES.filter(({ coordinations }) => suitability(formula, coordinations) >= USUAL_SUITABILITY).map(
    ({ name }) => name,
  );
}

/** How far an operator's best result lies above the best of all, where 1 is as far as the middle result. */
export function gapOf(operator: string, results: readonly Result[]): number {
  const gaps = results.map(({ energyHartree }) => energyHartree - results[0].energyHartree);
  const usualGap = (gaps.at(gaps.length >> 1) ?? 0) + 1e-6;
  // An operator whose starts all failed, or fell into known minima, counts as middling.
  return (gaps.find((_, rank) => results[rank].operator === operator) ?? usualGap) / usualGap;
}

/** The joint record of the operators whose drafts are ranked, or of some of them. */
export function rankedTally(tallies: Tallies, counts: (operator: string) => boolean = () => true): Tally {
  const own = Object.entries(tallies).filter(([name]) => name !== UNRANKED_OPERATOR && counts(name));
  return { trials: sum(own.map(([, { trials }]) => trials)), gains: sum(own.map(([, { gains }]) => gains)) };
}

/** A shape's chance falls with the gap between its best result and the best of all, and the faster the more it was tried. */
export function buildSources<R extends Result>(study: Study<R>): Source<R>[] {
  const { formula, results, networks, tallies } = study;
  const source = (name: string, suits: number, drafts: (random: Random) => Draft[]): Source<R> => {
    const trials = tallies[name]?.trials ?? 0;
    const promise = PROMISE.least + Math.exp(-Math.sqrt(trials) * gapOf(name, results)) / trials ** 0.25;
    const prior = suits + LEAST_SUITABILITY / formula.elementOfAtom.length;
    const weight = trials === 0 ? prior * PROMISE.untried : Math.sqrt(prior) * promise;
    return { name, weight, make: (random) => ({ drafts: drafts(random), parents: [] }) };
  };
  const shaped = SHAPES.map((shape) =>
    source(shape.name, suitability(formula, shape.coordinations), (random) =>
      shapeDrafts(shape, formula, networks, random),
    ),
  );
  const packs = suitability(formula, CLOSE_PACKED);
  const packed = OPERATORS.filter(({ name }) => name === 'symmetric' && packs > 0).map((operator) =>
    source(operator.name, packs, (random) => packedDrafts(operator, study, null, results.slice(0, 1), random)),
  );
  return [...shaped, ...packed];
}

/** The lowest of each kind of shape ranks among those alone, so that one good kind cannot starve the others. */
function parentWeights<R extends Result>({ results, networks, childrenOf }: Study<R>): number[] {
  const kinds = new Set<string>();
  return networks.map((network, rank) => {
    const before = kinds.size;
    const leads = kinds.add(shapeKindOf(network)).size > before;
    return rankWeight(leads ? before : rank) * FATIGUE ** childrenOf(results[rank]) + 1e-9;
  });
}

export function moveSources<R extends Result>(study: Study<R>): Source<R>[] {
  const { prototype, formula, results, networks, tallies } = study;
  const weights = parentWeights(study);
  const source = (name: string, share: number, drafts: (rank: number, random: Random) => Draft[]): Source<R> => ({
    name,
    weight: share * successRate(tallies[name]),
    make(random) {
      const rank = weightedIndex(random, weights);
      return { drafts: drafts(rank, random), parents: [results[rank]] };
    },
  });
  const onBonds = MOVES.map((move) =>
    source(move.name, move.share(formula), (rank, random) => moveDrafts(move, networks[rank], formula, random)),
  );
  const score = placementScoreFor(prototype);
  const packs = suitability(formula, CLOSE_PACKED);
  const shares: Record<string, number> = { twist: 1, rattle: 1, resurface: 2 * packs, segregate: packs };
  const packed = OPERATORS.filter((operator) => operator.name in shares && operator.share(score) > 0).map((operator) =>
    source(operator.name, shares[operator.name], (rank, random) =>
      packedDrafts(operator, study, results[rank], [], random),
    ),
  );
  return [...onBonds, ...packed];
}

/** Builds and moves share the trials by how often each has gained of late. */
export function chanceOfMove(builds: readonly Source<unknown>[], tallies: Tallies): number {
  const [built, moved] = [true, false].map((wanted) =>
    rankedTally(tallies, (name) => builds.some((build) => build.name === name) === wanted),
  );
  if (Math.round(built.trials + moved.trials) < FIRST_BUILDS) return 0;
  const chance = successRate(moved) / (successRate(moved) + successRate(built));
  return Math.min(MOVE_CHANCE.most, Math.max(MOVE_CHANCE.least, chance));
}
