// Starts for clusters of molecules that bend, or whose protons move.
import type { Structure } from '../../chemistry/geometry.js';
import { checkIntegrity, regroupMonomers } from '../../chemistry/integrity.js';
import { hash, neighboursWithin } from '../../chemistry/molecular-graph.js';
import { atomicNumbersOf, monomersOf, prototypeAtoms, type Prototype } from '../../chemistry/prototype.js';
import { withinRmsd } from '../../chemistry/rmsd.js';
import { KCAL_MOL_PER_HARTREE } from '../../chemistry/units.js';
import type { BreedingContext } from '../breed.js';
import { buildCluster } from '../build.js';
import { resultsOf, type Converged } from '../experience.js';
import { byEnergy } from '../population.js';
import type { Proposal } from '../propose.js';
import { randomIndex, randomItem, shuffled, weightedIndex, type Random } from '../random.js';
import { anneal, coordinatesOf, freedomsOf, turn, withCoordinates } from './anneal.js';
import { CHANGES, FROM_SCRATCH, MELTING, repuckered, SETTLING, type Changed } from './changes.js';
import { conformerOf, greatestDifference, type Conformer } from './conformer.js';
import { energyModel } from './energy-model.js';
import { flipsOf } from './flips.js';
import { withBareProtonsPlaced, withProtonMoved } from './protons.js';
import { aminesOf, cornersOf } from './puckers.js';
import { ConformationScore } from './score.js';
import { doubleBondsOf, rotorsOf, type Molecular } from './topology.js';

const FIRST_BUILDS = 8;
const BUILD_SHARE = 0.25;
/** Flips explore one network of hydrogen bonds, so their share grows only as the search finds the good networks. */
const FLIP_SHARE = { most: 0.4, perStart: 0.012 };
const FLIP_WINDOW_KCAL_MOL = 2.5;
/** A flip that overlays a result within this RMSD would only find it again. */
const FLIP_OVERLAY_ANGSTROM = 0.17;
const DRAFTS = 12;
/** After so many batches of drafts a repeat will do, since a small molecule has few conformers. */
const MOST_BATCHES = 3;
/** A draft must promise this much more for each time that its pattern was met before. */
const REPEAT_KCAL_MOL = 4;
/** Half of the starts whose distances are all within this share of a result's fall into that result again. */
const REPEAT_DIFFERENCE = { even: 0.22, width: 0.035 };
/** A draft is judged by its expected energy less so many standard deviations, so that the unknown gets tried. */
const OPTIMISM = 1;
const PARENT_KCAL_MOL = 1;
const RESULTS_RECALLED = 300;
/** Two results nearer than this in energy and in their distances are one. */
const SAME_RESULT = { hartree: 2e-5, difference: 0.01 };
/** Where protons move, this share of the parents is the best of a tautomer that is drawn regardless of its energy. */
const OTHER_TAUTOMER_SHARE = 0.25;
const TAUTOMER_WINDOW_KCAL_MOL = 20;
const PROTON_SHARE = 0.25;

type Options = Pick<BreedingContext['settings'], 'rigid' | 'tautomers'>;

/** The composition's own molecules, as they were defined. */
export function asDefined(prototype: Prototype, { rigid }: Options): Molecular {
  const monomers = monomersOf(prototype);
  const [atoms, atomicNumbers] = [prototypeAtoms(prototype), atomicNumbersOf(prototype)];
  const molecules = monomers.map(({ fragment, firstAtom }) => fragment.atoms.map((_, atom) => firstAtom + atom));
  const neighbours = neighboursWithin(atoms, atomicNumbers, molecules);
  const names = rigid?.toLowerCase().split(/\s+/) ?? [];
  return {
    ...{ atoms, atomicNumbers, molecules, neighbours },
    rigid: new Set(molecules.filter((_, index) => names.includes(monomers[index].fragment.name.toLowerCase())).flat()),
    doubleBonds: doubleBondsOf({ atoms, atomicNumbers, neighbours }),
  };
}

function asFound(defined: Molecular, atoms: Structure, prototype: Prototype): Molecular {
  const hasBareProton = defined.molecules.some((own) => own.length === 1 && defined.atomicNumbers[own[0]] === 1);
  if (!hasBareProton && !checkIntegrity(atoms, prototype).reacted) return { ...defined, atoms };
  const molecules = regroupMonomers(atoms, prototype);
  return { ...defined, atoms, molecules, neighbours: neighboursWithin(atoms, defined.atomicNumbers, molecules) };
}

/** Whether any molecule has a torsion or a ring to change, or protons are to move. */
export function isFlexible(prototype: Prototype, options: Options): boolean {
  const molecules = prototype
    .filter(({ fragment }) => fragment.atoms.length > 1)
    .map((part) => ({ ...part, count: 1 }));
  const cluster = asDefined(molecules, options);
  return (
    molecules.length > 0 && (Boolean(options.tautomers) || rotorsOf(cluster).length + cornersOf(cluster).length > 0)
  );
}

/** A random packing, with any bare protons on bases, and under `tautomers 1` with some protons moved. */
function randomTautomer(defined: Molecular, { prototype, settings }: BreedingContext, random: Random): Molecular {
  let cluster = withBareProtonsPlaced({ ...defined, atoms: buildCluster(prototype, 3, 1.2, random) }, random);
  const protonMoves = settings.tautomers ? randomIndex(random, 1 + Math.ceil(cluster.molecules.length / 2)) : 0;
  for (let move = 0; move < protonMoves; move++) cluster = withProtonMoved(cluster, random) ?? cluster;
  return cluster;
}

/** Draws the puckers and torsions anew. */
function scrambled(cluster: Molecular, random: Random): Molecular {
  cluster = repuckered(cluster, randomIndex(random, 2 + cornersOf(cluster).length + aminesOf(cluster).length), random);
  const xyz = coordinatesOf(cluster.atoms);
  for (const rotor of rotorsOf(cluster)) turn(xyz, rotor, 2 * Math.PI * random());
  return withCoordinates(cluster, xyz);
}

interface Result {
  readonly result: Converged;
  readonly cluster: Molecular;
  readonly conformer: Conformer;
  readonly kcalMol: number;
}

/** Every start looks at all results again, and describing one takes a millisecond or more. */
const described = new WeakMap<Structure, Pick<Result, 'cluster' | 'conformer'>>();

/** The distinct results, lowest first, with their energies above the lowest. */
function recall(context: BreedingContext, defined: Molecular): Result[] {
  const lowest = [...resultsOf(context).values()].sort(byEnergy).slice(0, RESULTS_RECALLED);
  const results = lowest.map((result): Result => {
    let description = described.get(result.atoms);
    if (description === undefined) {
      const cluster = asFound(defined, result.atoms, context.prototype);
      described.set(result.atoms, (description = { cluster, conformer: conformerOf(cluster) }));
    }
    return { result, ...description, kcalMol: (result.energyHartree - lowest[0].energyHartree) * KCAL_MOL_PER_HARTREE };
  });
  return results.filter(
    ({ result, conformer }, rank) =>
      rank === 0 ||
      result.energyHartree - results[rank - 1].result.energyHartree > SAME_RESULT.hartree ||
      greatestDifference(conformer, results[rank - 1].conformer) > SAME_RESULT.difference,
  );
}

/** The lower a result, and the fewer children it has had, the likelier. */
function drawParent(results: readonly Result[], { attempts }: BreedingContext, random: Random): Result {
  const children = new Map<string, number>();
  for (const { parents } of attempts) children.set(parents[0], (children.get(parents[0]) ?? 0) + 1);
  const weights = results.map(
    ({ kcalMol, result }) =>
      Math.exp((results[0].kcalMol - kcalMol) / PARENT_KCAL_MOL) / (2 + (children.get(result.name) ?? 0)) ** 2,
  );
  return results[weightedIndex(random, weights)];
}

/** The results of one tautomer, since neither the score nor the energy model can rank one tautomer against another. */
function drawTautomer(results: readonly Result[], context: BreedingContext, random: Random): Result[] {
  const near = results.filter(({ kcalMol }) => kcalMol < TAUTOMER_WINDOW_KCAL_MOL);
  const constitution =
    context.settings.tautomers && random() < OTHER_TAUTOMER_SHARE
      ? randomItem(random, [...new Set(near.map(({ conformer }) => conformer.constitution))])
      : drawParent(results, context, random).conformer.constitution;
  return results.filter(({ conformer }) => conformer.constitution === constitution);
}

/** A flip of a low result that has not been tried and leads to nothing known. */
function drawFlip(
  results: readonly Result[],
  context: BreedingContext,
  random: Random,
): Proposal<Converged> | undefined {
  const tried = new Set(context.starts.map(({ fingerprint }) => fingerprint));
  const low = results.filter(({ kcalMol }) => kcalMol < FLIP_WINDOW_KCAL_MOL);
  const queue = low
    .map((each) => ({ ...each, place: each.kcalMol + PARENT_KCAL_MOL * random() }))
    .sort((a, b) => a.place - b.place);
  for (const { result, cluster, conformer } of queue) {
    const alike = results.filter(
      (other) => greatestDifference(conformer, other.conformer) < 2 * REPEAT_DIFFERENCE.even,
    );
    for (const [index, atoms] of shuffled(random, [...flipsOf(cluster).entries()])) {
      // A twin that replaces its parent has nearly the same energy, and so does not get the same flips again.
      const fingerprint = hash(conformer.pattern, Math.round(result.energyHartree / SAME_RESULT.hartree) | 0, index);
      if (tried.has(fingerprint)) continue;
      if (!alike.some((other) => withinRmsd(atoms, other.result.atoms, FLIP_OVERLAY_ANGSTROM)))
        return { atoms, fingerprint, operator: 'flip', parents: [result] };
    }
  }
  return undefined;
}

type Draft = Changed & Pick<Proposal<Converged>, 'operator' | 'parents'>;

function annealed({ cluster, schedule }: Changed, random: Random): Molecular {
  const [rotors, xyz] = [rotorsOf(cluster), coordinatesOf(cluster.atoms)];
  anneal(xyz, new ConformationScore(cluster, rotors, random), freedomsOf(cluster, rotors), schedule, random);
  return withCoordinates(cluster, xyz);
}

/** Anneals drafts of one tautomer, and gives the one that promises the lowest new minimum. */
function bestDraft(
  draw: () => Draft,
  results: readonly Result[],
  { starts }: BreedingContext,
  random: Random,
): Proposal<Converged> {
  const met = [...starts.map(({ fingerprint }) => fingerprint), ...results.map(({ conformer }) => conformer.pattern)];
  const judged: { proposal: Proposal<Converged>; kcalMol: number; isNew: boolean }[] = [];
  let predict: ReturnType<typeof energyModel> | undefined;
  for (let batch = 0; batch < MOST_BATCHES && !judged[0]?.isNew; batch++) {
    for (let count = 0; count < DRAFTS; count++) {
      const { operator, parents, ...draft } = draw();
      const cluster = annealed(draft, random);
      const conformer = conformerOf(cluster);
      predict ??= energyModel(results.filter((each) => each.conformer.constitution === conformer.constitution));
      const { meanKcalMol, deviationKcalMol } = predict(conformer);
      const nearest = Math.min(...results.map((each) => greatestDifference(conformer, each.conformer)));
      const repeats =
        met.filter((pattern) => pattern === conformer.pattern).length +
        Math.log1p(Math.exp((REPEAT_DIFFERENCE.even - nearest) / REPEAT_DIFFERENCE.width)) / 2;
      judged.push({
        proposal: { atoms: cluster.atoms, fingerprint: conformer.pattern, operator, parents },
        kcalMol: meanKcalMol - OPTIMISM * deviationKcalMol + REPEAT_KCAL_MOL * repeats,
        isNew: repeats < 0.5,
      });
    }
    judged.sort((a, b) => a.kcalMol - b.kcalMol);
  }
  return judged[0].proposal;
}

function buildsOf(defined: Molecular, context: BreedingContext, random: Random): () => Draft {
  const tautomer = randomTautomer(defined, context, random);
  // Full annealing brings a lone molecule to the same few conformers, which the rough score may rank wrongly.
  const schedules = tautomer.molecules.length > 1 ? [FROM_SCRATCH] : [FROM_SCRATCH, MELTING, SETTLING, SETTLING];
  return () => ({
    cluster: scrambled(tautomer, random),
    schedule: randomItem(random, schedules),
    operator: 'fold',
    parents: [],
  });
}

function changesOf(results: readonly Result[], context: BreedingContext, random: Random): () => Draft {
  const family = drawTautomer(results, context, random);
  if (context.settings.tautomers && random() < PROTON_SHARE) {
    const { result, cluster } = drawParent(family, context, random);
    const moved = withProtonMoved(cluster, random);
    const schedule = randomItem(random, [MELTING, FROM_SCRATCH]);
    if (moved) return () => ({ cluster: moved, schedule, operator: 'proton', parents: [result] });
  }
  return () => {
    const { result, cluster } = drawParent(family, context, random);
    for (const [operator, change] of shuffled(random, Object.entries(CHANGES))) {
      const changed = change(cluster, random);
      if (changed) return { ...changed, operator, parents: [result] };
    }
    throw new Error('Melting applies to every structure.');
  };
}

/** A build or a change that is likely to end in a low minimum which is not known yet. */
export function proposeFlexible(context: BreedingContext, random: Random, mayChange = true): Proposal<Converged> {
  const { prototype, settings, starts } = context;
  const defined = asDefined(prototype, settings);
  const results = recall(context, defined);
  // A conformer search must not end above the conformer that it was given.
  if (defined.molecules.length === 1 && starts.length === 0 && results.length === 0)
    return { atoms: defined.atoms, fingerprint: conformerOf(defined).pattern, operator: 'fold', parents: [] };
  if (!mayChange || results.length === 0 || starts.length < FIRST_BUILDS || random() < BUILD_SHARE)
    return bestDraft(buildsOf(defined, context, random), results, context, random);
  const flips = random() < Math.min(FLIP_SHARE.most, FLIP_SHARE.perStart * starts.length);
  return (
    (flips ? drawFlip(results, context, random) : undefined) ??
    bestDraft(changesOf(results, context, random), results, context, random)
  );
}
