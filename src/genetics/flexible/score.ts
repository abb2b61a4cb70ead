// A rough energy in kcal/mol, by which torsions and poses are annealed. It only has to bring a start near a good
// minimum, so it takes a few microseconds. Coordinates are x, y and z of each atom in turn, in ångström.
import { covalentLengthAngstrom } from '../../chemistry/bonds.js';
import { elementOf } from '../../chemistry/elements.js';
import { sum } from '../../chemistry/vectors.js';
import { randomNormal, type Random } from '../random.js';
import { groupsOf, POLARITY, type Group } from './sites.js';
import type { Molecular, Rotor } from './topology.js';

const HYDROGEN_BOND_KCAL_MOL = 4.5;
/** An atom that gives and takes hydrogen bonds strengthens both, which is what closes rings. */
const COOPERATION = 0.3;
const METAL_BOND_KCAL_MOL = 12;
const PULL_KCAL_MOL_PER_SQUARE_ANGSTROM = 0.04;
/** Each score's terms are scaled at random by about this much, since no one balance suits every level of theory. */
const WEIGHT_SCATTER = 0.25;
/** The hydrogen-bond term has most of the attraction already, so the charges are screened. */
const COULOMB_KCAL_MOL_ANGSTROM = 332 / 5;
const CHARGE_OF: Partial<Record<Group, number>> = { anion: -0.7, carbonyl: -0.45, ether: -0.3, metal: 1, cation: 0.2 };
const POLAR_HYDROGEN_CHARGE = 0.35;

/** A hydrogen bond of less quality counts towards the score, but is no link of the network. */
export const LEAST_BOND_QUALITY = 0.3;

export interface HydrogenBond {
  readonly hydrogen: number;
  readonly acceptor: number;
  /** From 0 to 1, for one of the right length that is straight. */
  readonly quality: number;
}

export function dihedralRadians(xyz: Float64Array, [i, j, k, l]: readonly number[]): number {
  const ux = xyz[3 * j] - xyz[3 * i];
  const uy = xyz[3 * j + 1] - xyz[3 * i + 1];
  const uz = xyz[3 * j + 2] - xyz[3 * i + 2];
  const vx = xyz[3 * k] - xyz[3 * j];
  const vy = xyz[3 * k + 1] - xyz[3 * j + 1];
  const vz = xyz[3 * k + 2] - xyz[3 * j + 2];
  const wx = xyz[3 * l] - xyz[3 * k];
  const wy = xyz[3 * l + 1] - xyz[3 * k + 1];
  const wz = xyz[3 * l + 2] - xyz[3 * k + 2];
  const nx = vy * wz - vz * wy;
  const ny = vz * wx - vx * wz;
  const nz = vx * wy - vy * wx;
  const cosine = (uy * vz - uz * vy) * nx + (uz * vx - ux * vz) * ny + (ux * vy - uy * vx) * nz;
  return Math.atan2(Math.sqrt(vx * vx + vy * vy + vz * vz) * (ux * nx + uy * ny + uz * nz), cosine);
}

/** The bonds between an atom and each other one, counted up to 4. */
function bondsFrom({ neighbours }: Molecular, start: number): Map<number, number> {
  const steps = new Map([[start, 0]]);
  for (const [atom, count] of steps)
    if (count < 3) for (const next of neighbours[atom]) if (!steps.has(next)) steps.set(next, count + 1);
  return steps;
}

export class ConformationScore {
  readonly groups: readonly Group[];
  private readonly size: number;
  /** For each pair: the square of the distance at which they touch, the depth of that well, and their charges' product. */
  private readonly pairs: Float32Array;
  private readonly donors: { hydrogen: number; holder: number; strength: number; acceptors: number[] }[];
  private readonly torsions: { dihedral: readonly number[]; folds: number; heightKcalMol: number }[];
  private readonly weights: { hydrogenBond: number; cooperation: number };
  private readonly given: Float64Array;
  private readonly taken: Float64Array;

  constructor(
    private readonly cluster: Molecular,
    rotors: readonly Rotor[] = [],
    random?: Random,
  ) {
    const { atomicNumbers, neighbours } = cluster;
    const scattered = (): number => (random ? Math.exp(WEIGHT_SCATTER * randomNormal(random)) : 1);
    const groups = (this.groups = groupsOf(cluster));
    const size = (this.size = atomicNumbers.length);
    const donation = neighbours.map(([holder], atom) =>
      atomicNumbers[atom] === 1 && holder !== undefined ? POLARITY[groups[holder]].donates : 0,
    );
    const charges = groups.map((group, atom) =>
      donation[atom] > 0 ? POLAR_HYDROGEN_CHARGE * Math.min(1, donation[atom] + 0.3) : (CHARGE_OF[group] ?? 0),
    );
    groups.forEach((group, atom) => {
      const ofNeighbours = neighbours[atom].filter(
        (other) => donation[other] > 0 || ['carbonyl', 'ether'].includes(groups[other]),
      );
      if (group !== 'cation' && donation[atom] === 0)
        charges[atom] -= sum(ofNeighbours.map((other) => charges[other] / neighbours[other].length));
    });
    const [dispersion, coulomb] = [scattered(), COULOMB_KCAL_MOL_ANGSTROM * scattered()];
    this.pairs = new Float32Array(3 * size * size);
    for (let a = 0; a < size; a++) {
      const steps = bondsFrom(cluster, a);
      for (let b = 0; b < size; b++) {
        const share = [0, 0, 0, 0.4, 1][steps.get(b) ?? 4];
        const [contactAngstrom, depth] = this.contactOf(a, b, donation, dispersion);
        this.pairs.set(
          [contactAngstrom ** 2, share * depth, share * coulomb * charges[a] * charges[b]],
          3 * (a * size + b),
        );
      }
    }
    const acceptors = [...groups.keys()].filter((atom) => POLARITY[groups[atom]].accepts > 0);
    this.donors = donation.flatMap((strength, hydrogen) => {
      const near = strength > 0 && bondsFrom(cluster, hydrogen);
      return near
        ? {
            hydrogen,
            strength,
            holder: neighbours[hydrogen][0],
            acceptors: acceptors.filter((atom) => !near.has(atom)),
          }
        : [];
    });
    this.torsions = rotors.map(({ dihedral }) => ({ dihedral, ...this.barrierOf(dihedral[1], dihedral[2]) }));
    this.weights = { hydrogenBond: HYDROGEN_BOND_KCAL_MOL * scattered(), cooperation: COOPERATION * scattered() ** 2 };
    [this.given, this.taken] = [new Float64Array(size), new Float64Array(size)];
  }

  /** The part of the energy that is between one set of atoms and another. */
  between(xyz: Float64Array, some: readonly number[], others: readonly number[]): number {
    const { pairs, size } = this;
    let energy = 0;
    for (const a of some) {
      const x = xyz[3 * a];
      const y = xyz[3 * a + 1];
      const z = xyz[3 * a + 2];
      for (const b of others) {
        const at = 3 * (a * size + b);
        const squared = (x - xyz[3 * b]) ** 2 + (y - xyz[3 * b + 1]) ** 2 + (z - xyz[3 * b + 2]) ** 2 + 0.05;
        const ratio = pairs[at] / squared;
        const sixth = ratio * ratio * ratio;
        energy += pairs[at + 1] * sixth * (sixth - 2) + pairs[at + 2] / Math.sqrt(squared + 0.5);
      }
    }
    return energy;
  }

  /** The part that is no sum over pairs: hydrogen bonds, torsions, and a weak pull that keeps the cluster together. */
  collective(xyz: Float64Array): number {
    const { given, taken, groups, weights } = this;
    given.fill(0);
    taken.fill(0);
    let bonding = 0;
    for (const donor of this.donors) {
      const { acceptor, quality } = this.bestBondOf(xyz, donor);
      if (quality === 0) continue;
      const { accepts, lonePairs } = POLARITY[groups[acceptor]];
      const unsaturated = Math.min(1, Math.max(0.1, (lonePairs - taken[acceptor]) / Math.min(lonePairs, 1.6)));
      bonding += quality * donor.strength * accepts * unsaturated;
      given[donor.holder] += quality;
      taken[acceptor] += quality;
    }
    for (const { holder } of this.donors) {
      bonding += weights.cooperation * Math.min(given[holder], taken[holder]);
      given[holder] = 0;
    }
    let energy = -weights.hydrogenBond * bonding;
    for (const { dihedral, folds, heightKcalMol } of this.torsions) {
      if (heightKcalMol !== 0) energy += (heightKcalMol / 2) * Math.cos(folds * dihedralRadians(xyz, dihedral));
    }
    if (this.cluster.molecules.length === 1) return energy;
    const centres = this.cluster.molecules.map((own) => centreOf(xyz, own));
    for (let axis = 0; axis < 3; axis++) {
      const mean = sum(centres.map((centre) => centre[axis])) / centres.length;
      for (const centre of centres) energy += PULL_KCAL_MOL_PER_SQUARE_ANGSTROM * (centre[axis] - mean) ** 2;
    }
    return energy;
  }

  total(xyz: Float64Array): number {
    const all = [...this.groups.keys()];
    return this.between(xyz, all, all) / 2 + this.collective(xyz);
  }

  hydrogenBonds(xyz: Float64Array): HydrogenBond[] {
    return this.donors.map((donor) => ({ hydrogen: donor.hydrogen, ...this.bestBondOf(xyz, donor) }));
  }

  private bestBondOf(
    xyz: Float64Array,
    { hydrogen, holder, acceptors }: ConformationScore['donors'][number],
  ): Omit<HydrogenBond, 'hydrogen'> {
    const { neighbours, atomicNumbers } = this.cluster;
    const best = { acceptor: -1, quality: 0 };
    for (const acceptor of acceptors) {
      const stretchAngstrom = lengthAngstrom(xyz, hydrogen, acceptor) - (atomicNumbers[acceptor] > 10 ? 2.2 : 1.85);
      const straightness = stretchAngstrom > 2 ? 0 : -cosineAt(xyz, hydrogen, holder, acceptor);
      if (straightness <= 0) continue;
      // The hydrogen has to come in on the side of the lone pairs, away from the acceptor's own bonds.
      let crowding = 0;
      for (const other of neighbours[acceptor])
        crowding = Math.max(crowding, cosineAt(xyz, acceptor, other, hydrogen) + 0.15);
      const quality =
        (straightness * Math.sqrt(straightness) * Math.max(0, 1 - 1.3 * crowding)) /
        (1 + (stretchAngstrom / 0.7) ** 2) ** 2;
      if (quality > best.quality) Object.assign(best, { acceptor, quality });
    }
    return best;
  }

  private contactOf(
    a: number,
    b: number,
    donation: readonly number[],
    dispersion: number,
  ): [angstrom: number, depthKcalMol: number] {
    const [first, second] = [a, b].map((atom) => this.cluster.atomicNumbers[atom]);
    const accepts = (atom: number): number => POLARITY[this.groups[atom]].accepts;
    const isEitherWay = (holds: (one: number, other: number) => boolean): boolean => holds(a, b) || holds(b, a);
    if (isEitherWay((one, other) => this.groups[one] === 'metal' && accepts(other) > 0)) {
      return [covalentLengthAngstrom(first, second), METAL_BOND_KCAL_MOL * (accepts(a) + accepts(b))];
    }
    if (isEitherWay((one, other) => donation[one] > 0 && accepts(other) > 0))
      return [Math.max(first, second) > 10 ? 2.3 : 1.9, 0.15];
    const radiusAngstrom = (atom: number): number => {
      const element = elementOf(this.cluster.atomicNumbers[atom]);
      if (this.groups[atom] === 'metal') return element.covalentRadiusAngstrom;
      return donation[atom] > 0 ? 0.9 : element.vdwRadiusAngstrom * (this.groups[atom] === 'none' ? 1.08 : 0.98);
    };
    const softness = (atomicNumber: number): number => (atomicNumber === 1 ? 0.17 : atomicNumber <= 10 ? 0.38 : 0.55);
    return [radiusAngstrom(a) + radiusAngstrom(b), dispersion * softness(first) * softness(second)];
  }

  /** A bond between tetrahedral atoms staggers, and one that conjugates lies flat. */
  private barrierOf(a: number, b: number): { folds: number; heightKcalMol: number } {
    const { atomicNumbers, neighbours } = this.cluster;
    const isTrigonal = (atom: number): boolean =>
      (atomicNumbers[atom] === 6 && neighbours[atom].length === 3) || this.groups[atom] === 'amide';
    const [trigonal, twoFold] = [[a, b].filter(isTrigonal), [a, b].filter((atom) => neighbours[atom].length === 2)];
    if (trigonal.length === 2 || (trigonal.length === 1 && twoFold.length === 1))
      return { folds: 2, heightKcalMol: -5 };
    if (trigonal.length === 1 || Math.max(atomicNumbers[a], atomicNumbers[b]) > 10)
      return { folds: 3, heightKcalMol: 0 };
    return { folds: 3, heightKcalMol: twoFold.length > 0 ? 0.9 : 2.4 };
  }
}

export function centreOf(xyz: Float64Array, atoms: readonly number[]): number[] {
  const centre = [0, 0, 0];
  for (const atom of atoms) for (let axis = 0; axis < 3; axis++) centre[axis] += xyz[3 * atom + axis] / atoms.length;
  return centre;
}

function lengthAngstrom(xyz: Float64Array, a: number, b: number): number {
  return Math.sqrt(
    (xyz[3 * a] - xyz[3 * b]) ** 2 + (xyz[3 * a + 1] - xyz[3 * b + 1]) ** 2 + (xyz[3 * a + 2] - xyz[3 * b + 2]) ** 2,
  );
}

function cosineAt(xyz: Float64Array, vertex: number, a: number, b: number): number {
  let product = 0;
  for (let axis = 0; axis < 3; axis++)
    product += (xyz[3 * a + axis] - xyz[3 * vertex + axis]) * (xyz[3 * b + axis] - xyz[3 * vertex + axis]);
  return product / (lengthAngstrom(xyz, vertex, a) * lengthAngstrom(xyz, vertex, b));
}
