// The next start for a cluster of bonding atoms: operators are drawn and make drafts, and the most promising is used.
import { isNobleGas } from '../../chemistry/elements.js';
import type { Structure } from '../../chemistry/geometry.js';
import type { Prototype } from '../../chemistry/prototype.js';
import { add, scale, sum, type Vector } from '../../chemistry/vectors.js';
import { isMolecule } from '../bodies.js';
import type { Proposal } from '../propose.js';
import { randomDirection, randomNormal, weightedIndex, type Random } from '../random.js';
import type { Draft } from './drafts.js';
import { energyModel, featuresOf, symmetryOf } from './energy-model.js';
import {
  atomClasses,
  formulaFrom,
  graphFingerprint,
  isConnected,
  networkOf,
  type Formula,
  type Network,
} from './network.js';
import {
  buildSources,
  chanceOfMove,
  moveSources,
  UNRANKED_OPERATOR,
  type Experience,
  type Result,
  type Study,
} from './sources.js';
import { chanceOfSplice, spliceDrafts } from './splice.js';

/** Fewer atoms can bond in only one way. */
export const FEWEST_BONDING_ATOMS = 3;
/** A larger cluster has an inside that decides its shape, and too many networks to draw from. */
const MOST_ATOMS = 150;
const RESULTS_MODELLED = 120;
/** Operators whose best drafts compete for one start. */
const RIVAL_OPERATORS = 3;
/** Some starts have no rivals, so that shapes of which the model thinks little stay alive. */
const UNRIVALLED_CHANCE = 0.25;
/** One build says little of a shape, and the model would pass it over for good, so its first few have no rivals. */
const UNRIVALLED_BUILDS = 3;
/** What is left of an operator's chance once it has been asked for this start. */
const ASKED_AGAIN = 0.1;
/** After so many operators without a new network, a repeat will do: a very small cluster runs out. */
const REDRAWS = 8;
/** Of an operator's new drafts, only the best fitting are shown to the energy model. */
const DRAFTS_JUDGED = 30;
/** The weights are in units of the energy model. Symmetry counts since symmetric structures are often the very lowest. */
const WEIGHT = { misfit: 60, symmetry: 0.5, chance: 0.08 };
/** A small displacement lets a symmetric start fall off a saddle point. */
const JITTER_ANGSTROM = 0.03;

/** It counts the atoms that belong to no molecule and are no noble gas. */
export function countBondingAtoms(prototype: Prototype): number {
  const bare = prototype.filter(({ fragment }) => !isMolecule(fragment) && !isNobleGas(fragment.atoms[0].atomicNumber));
  return sum(bare.map(({ count }) => count));
}

/** Whether the cluster is of bare atoms that bond. Molecules, noble gases and `@` layers are packed instead. */
export function learnsShape(prototype: Prototype): boolean {
  const atoms = countBondingAtoms(prototype);
  const isBare = atoms === sum(prototype.map(({ count }) => count));
  const isLayered = prototype.some(({ layer }) => layer !== prototype[0].layer);
  return isBare && !isLayered && atoms >= FEWEST_BONDING_ATOMS && atoms <= MOST_ATOMS;
}

interface Judged {
  readonly positions: readonly Vector[];
  readonly fingerprint: number;
  /** Lower is more promising. */
  readonly cost: number;
}

function bestDraft(
  drafts: readonly Draft[],
  admits: (network: Network, fingerprint: number) => boolean,
  formula: Formula,
  predict: (features: readonly number[]) => number,
  random: Random,
): Judged | null {
  const judged = new Map<number, Judged>();
  for (const { positions, extraMisfit, ...draft } of drafts.toSorted((a, b) => a.extraMisfit - b.extraMisfit)) {
    const network = networkOf(positions, formula);
    const classes = atomClasses(network, formula);
    const fingerprint = draft.fingerprint ?? graphFingerprint(classes);
    if (judged.has(fingerprint) || !admits(network, fingerprint)) continue;
    const cost =
      predict(featuresOf(network, formula, classes)) +
      WEIGHT.misfit * extraMisfit -
      WEIGHT.symmetry * symmetryOf(classes) +
      WEIGHT.chance * randomNormal(random);
    if (judged.set(fingerprint, { positions, fingerprint, cost }).size === DRAFTS_JUDGED) break;
  }
  return [...judged.values()].sort((a, b) => a.cost - b.cost).at(0) ?? null;
}

function jittered(positions: readonly Vector[], { elements, elementOfAtom }: Formula, random: Random): Structure {
  return positions.map((position, atom) => ({
    element: elements[elementOfAtom[atom]].element,
    ...add(position, scale(randomDirection(random), JITTER_ANGSTROM)),
  }));
}

/** The start is null where it is not splicing's turn, or where no child is both whole and new. */
function splicedStart<R extends Result>(
  study: Study<R>,
  known: ReadonlySet<number>,
  random: Random,
): Proposal<R> | null {
  const chance = chanceOfSplice(study);
  if (chance === 0 || random() >= chance) return null;
  const { formula } = study;
  const { drafts, parents } = spliceDrafts(study, random);
  for (const { positions } of drafts) {
    const network = networkOf(positions, formula);
    const fingerprint = graphFingerprint(atomClasses(network, formula));
    if (known.has(fingerprint) || !isConnected(network)) continue;
    return { atoms: jittered(positions, formula, random), operator: UNRANKED_OPERATOR, parents, fingerprint };
  }
  return null;
}

export function proposeShape<R extends Result>(experience: Experience<R>, random: Random, mayMove = true): Proposal<R> {
  const { tallies } = experience;
  const formula = formulaFrom(experience.prototype);
  const results = experience.results.slice(0, RESULTS_MODELLED);
  const networks = results.map(({ atoms }) => networkOf(atoms, formula));
  const study = { ...experience, results, formula, networks };
  const classes = networks.map((network) => atomClasses(network, formula));
  const known = new Set([...experience.tried, ...classes.map(graphFingerprint)]);
  const spliced = mayMove ? splicedStart(study, known, random) : null;
  if (spliced) return spliced;
  const predict = energyModel(
    results.map(({ energyHartree }, i) => ({ energyHartree, features: featuresOf(networks[i], formula, classes[i]) })),
  );
  const builds = buildSources(study);
  const moves = mayMove && results.length > 0 ? moveSources(study) : [];
  const moveChance = moves.length > 0 ? chanceOfMove(builds, tallies) : 0;
  // The lowest may be a cluster of molecules, as nitrogen atoms form.
  const inPieces = networks.length > 0 && !isConnected(networks[0]);
  const asked = new Set<string>();
  const entrants: (Judged & Pick<Proposal<R>, 'operator' | 'parents'>)[] = [];
  let wanted = random() < UNRIVALLED_CHANCE ? 1 : RIVAL_OPERATORS;
  for (let draw = 1; entrants.length < (draw > REDRAWS ? 1 : wanted); draw++) {
    const sources = random() < moveChance ? moves : builds;
    const weights = sources.map(({ name, weight }) => (asked.has(name) ? ASKED_AGAIN * weight : weight));
    const { name: operator, make } = sources[weightedIndex(random, weights)];
    if (draw === 1 && sources === builds && (tallies[operator]?.trials ?? 0) < UNRIVALLED_BUILDS - 0.5) wanted = 1;
    asked.add(operator);
    const { drafts, parents } = make(random);
    const admits = (network: Network, fingerprint: number): boolean =>
      (draw > REDRAWS || !known.has(fingerprint)) && (draw > 2 * REDRAWS || inPieces || isConnected(network));
    const best = bestDraft(drafts, admits, formula, predict, random);
    if (best) entrants.push({ ...best, operator, parents });
  }
  const { positions, operator, parents, fingerprint } = entrants.sort((a, b) => a.cost - b.cost)[0];
  return { atoms: jittered(positions, formula, random), operator, parents, fingerprint };
}
