// What tells one conformer from another, however its atoms are numbered, and alike for its mirror image.
import { environmentLabels, hash, hashInAnyOrder } from '../../chemistry/molecular-graph.js';
import { distance } from '../../chemistry/vectors.js';
import { coordinatesOf } from './anneal.js';
import { ConformationScore, dihedralRadians, LEAST_BOND_QUALITY, type HydrogenBond } from './score.js';
import { rotorsOf, type Molecular } from './topology.js';

export interface Conformer {
  /** Equal for structures of the same molecules. */
  readonly constitution: number;
  readonly pattern: number;
  readonly scoreKcalMol: number;
  /** The logarithms of the distances, sorted within each kind of pair. Hydrogens on carbon are left out. */
  readonly distances: Float64Array;
  /** The summed quality of the hydrogen bonds, by the kinds of donor and acceptor. */
  readonly hydrogenBonds: ReadonlyMap<number, number>;
  /** The summed cosines of each kind of dihedral angle, and of its double. */
  readonly torsions: ReadonlyMap<number, number>;
}

interface Dihedral {
  readonly atoms: readonly number[];
  readonly radians: number;
}

/** The dihedral angles that end in heavy atoms or polar hydrogens. */
function dihedralsOf(
  { atomicNumbers, neighbours }: Molecular,
  { groups }: ConformationScore,
  xyz: Float64Array,
): Dihedral[] {
  const outer = (atom: number, partner: number): number[] =>
    neighbours[atom].filter((other) => other !== partner && (atomicNumbers[other] > 1 || groups[atom] !== 'none'));
  return neighbours
    .flatMap((others, b) =>
      others.flatMap((c) => (b < c ? outer(b, c).flatMap((a) => outer(c, b).map((d) => [a, b, c, d])) : [])),
    )
    .map((atoms) => ({ atoms, radians: dihedralRadians(xyz, atoms) }));
}

/**
 * One number for all structures with the same rotamers and the same network of hydrogen bonds, however their atoms
 * are numbered, and for their mirror images. Starts of one pattern mostly fall into one minimum.
 */
function patternOf(
  { neighbours }: Molecular,
  kinds: readonly number[],
  bonds: readonly HydrogenBond[],
  dihedrals: readonly Dihedral[],
): number {
  const links = neighbours.map((others) => [...others]);
  for (const { hydrogen, acceptor, quality } of bonds) {
    if (quality < LEAST_BOND_QUALITY) continue;
    links[hydrogen].push(acceptor);
    links[acceptor].push(hydrogen);
  }
  const labels = environmentLabels(kinds, links);
  const [own, mirrored] = [1, -1].map((hand) =>
    dihedrals.map(({ atoms, radians }) => {
      const degrees = (hand * radians * 180) / Math.PI;
      const rotamer = Math.abs(degrees) < 25 ? 0 : Math.abs(degrees) > 125 ? 2 : 2 + Math.sign(degrees);
      return hash(
        rotamer,
        hashInAnyOrder([hash(labels[atoms[0]], labels[atoms[1]]), hash(labels[atoms[3]], labels[atoms[2]])]),
      );
    }),
  );
  return hash(hashInAnyOrder(labels), Math.min(hashInAnyOrder(own), hashInAnyOrder(mirrored)));
}

function distancesOf({ atoms, atomicNumbers, neighbours }: Molecular, kinds: readonly number[]): Float64Array {
  const sites = [...kinds.keys()].filter((atom) => atomicNumbers[atom] > 1 || atomicNumbers[neighbours[atom][0]] !== 6);
  const pairs = sites.flatMap((a, index) =>
    sites
      .slice(0, index)
      .map((b) => ({ kind: hashInAnyOrder([kinds[a], kinds[b]]), angstrom: distance(atoms[a], atoms[b]) })),
  );
  pairs.sort((a, b) => a.kind - b.kind || a.angstrom - b.angstrom);
  return Float64Array.from(pairs, ({ angstrom }) => Math.log(angstrom));
}

function sumsByKey(terms: readonly (readonly [key: number, value: number])[]): Map<number, number> {
  const sums = new Map<number, number>();
  for (const [key, value] of terms) sums.set(key, (sums.get(key) ?? 0) + value);
  return sums;
}

export function conformerOf(cluster: Molecular): Conformer {
  const [score, xyz] = [new ConformationScore(cluster, rotorsOf(cluster)), coordinatesOf(cluster.atoms)];
  const kinds = environmentLabels(cluster.atomicNumbers, cluster.neighbours);
  const bonds = score.hydrogenBonds(xyz).filter(({ quality }) => quality > 0);
  const dihedrals = dihedralsOf(cluster, score, xyz);
  return {
    constitution: hashInAnyOrder(kinds),
    pattern: patternOf(cluster, kinds, bonds, dihedrals),
    scoreKcalMol: score.total(xyz),
    distances: distancesOf(cluster, kinds),
    hydrogenBonds: sumsByKey(
      bonds.map(({ hydrogen, acceptor, quality }) => [hash(kinds[hydrogen], kinds[acceptor]), quality]),
    ),
    torsions: sumsByKey(
      dihedrals.flatMap(({ atoms, radians }) => {
        const [a, b, c, d] = atoms.map((atom) => kinds[atom]);
        const kind = hashInAnyOrder([hash(a, b), hash(d, c)]);
        return [1, 2].map((folds) => [hash(kind, folds), Math.cos(folds * radians)] as const);
      }),
    ),
  };
}

/** The greatest share by which a distance in one conformer differs from its like in the other. */
export function greatestDifference(a: Conformer, b: Conformer): number {
  if (a.constitution !== b.constitution) return Infinity;
  let greatest = 0;
  for (let pair = 0; pair < a.distances.length; pair++)
    greatest = Math.max(greatest, Math.abs(a.distances[pair] - b.distances[pair]));
  return greatest;
}
