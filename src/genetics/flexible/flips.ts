// An oxygen that takes one hydrogen bond can take it on either of its lone pairs. So each network of hydrogen bonds has a
// family of minima, such as those with a water's free hydrogen above or below a ring, which the rough score cannot tell apart.
import type { Structure } from '../../chemistry/geometry.js';
import { coordinatesOf, turn, withCoordinates } from './anneal.js';
import { ConformationScore, dihedralRadians, LEAST_BOND_QUALITY } from './score.js';
import { branchOf, type Molecular } from './topology.js';

/** A flip by less than this changes nothing, since the oxygen is nearly flat. */
const LEAST_TURN_RADIANS = 0.5;
/** A flip that raises the score by more has run into a neighbour, or broken another hydrogen bond. */
const MOST_STRAIN_KCAL_MOL = 6;

/** The structures in which one hydroxyl oxygen has turned its other lone pair to the hydrogen that it accepts. */
export function flipsOf(cluster: Molecular): Structure[] {
  const { atomicNumbers, neighbours } = cluster;
  const [score, xyz] = [new ConformationScore(cluster), coordinatesOf(cluster.atoms)];
  const bonds = score.hydrogenBonds(xyz).filter(({ quality }) => quality >= LEAST_BOND_QUALITY);
  const donates = (atom: number): boolean => bonds.some(({ hydrogen }) => hydrogen === atom);
  const ceilingKcalMol = score.total(xyz) + MOST_STRAIN_KCAL_MOL;
  return bonds.flatMap(({ hydrogen: accepted, acceptor: oxygen }) => {
    const acceptsOne = bonds.filter(({ acceptor }) => acceptor === oxygen).length === 1;
    if (atomicNumbers[oxygen] !== 8 || neighbours[oxygen].length !== 2 || !acceptsOne) return [];
    // The turn is about the bond that holds the oxygen in place: that to a donated hydrogen, or else to a heavy atom.
    const [held, free] = neighbours[oxygen].toSorted(
      (a, b) => Number(donates(b)) - Number(donates(a)) || atomicNumbers[b] - atomicNumbers[a],
    );
    const turning = branchOf(neighbours, free, oxygen);
    if (donates(free) || turning.includes(held) || (atomicNumbers[held] > 1 && cluster.rigid.has(oxygen))) return [];
    const dihedral = [accepted, held, oxygen, free] as const;
    const radians = dihedralRadians(xyz, dihedral);
    if (Math.abs(Math.sin(radians)) < Math.sin(LEAST_TURN_RADIANS / 2) || turning.includes(accepted)) return [];
    const flipped = xyz.slice();
    turn(flipped, { dihedral, turning }, -2 * radians);
    return score.total(flipped) < ceilingKcalMol ? [withCoordinates(cluster, flipped).atoms] : [];
  });
}
