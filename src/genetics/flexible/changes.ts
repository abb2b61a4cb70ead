// The changes that make a start from a parent. Annealing then mends the contacts that they spoil.
import { randomIndex, randomItem, shuffled, type Random } from '../random.js';
import { coordinatesOf, dock, turn, withCoordinates, type Schedule } from './anneal.js';
import { aminesOf, cornersOf, flapped, inverted } from './puckers.js';
import { rotorsOf, type Molecular } from './topology.js';

export const FROM_SCRATCH: Schedule = { stepsEach: 350, startKcalMol: 2.5, jumps: 0.3 };
export const MELTING: Schedule = { stepsEach: 150, startKcalMol: 1, jumps: 0.3 };
export const SETTLING: Schedule = { stepsEach: 40, startKcalMol: 0.3, jumps: 0 };

/** A changed structure, and how hard it is to be annealed. */
export interface Changed {
  readonly cluster: Molecular;
  readonly schedule: Schedule;
}

/** Gives undefined where it does not apply. */
type Change = (cluster: Molecular, random: Random) => Changed | undefined;

export function repuckered(cluster: Molecular, times: number, random: Random): Molecular {
  const [corners, amines] = [cornersOf(cluster), aminesOf(cluster)];
  for (let time = 0; time < times && corners.length + amines.length > 0; time++) {
    const index = randomIndex(random, corners.length + amines.length);
    cluster =
      index < corners.length
        ? flapped(cluster, corners[index], random)
        : inverted(cluster, amines[index - corners.length]);
  }
  return cluster;
}

export const CHANGES: Readonly<Record<string, Change>> = {
  torsion(cluster, random) {
    const [xyz, rotors] = [coordinatesOf(cluster.atoms), shuffled(random, rotorsOf(cluster))];
    for (const rotor of rotors.slice(0, 1 + randomIndex(random, 2)))
      turn(xyz, rotor, randomItem(random, [2.1, -2.1, Math.PI]));
    return rotors.length > 0 ? { cluster: withCoordinates(cluster, xyz), schedule: SETTLING } : undefined;
  },
  pucker(cluster, random) {
    const changed = repuckered(cluster, 1 + randomIndex(random, 2), random);
    return changed === cluster ? undefined : { cluster: changed, schedule: SETTLING };
  },
  dock(cluster, random) {
    if (cluster.molecules.length < 2) return undefined;
    const [own, other] = shuffled(random, cluster.molecules);
    const xyz = coordinatesOf(cluster.atoms);
    dock(xyz, own, randomItem(random, own), cluster.atoms[randomItem(random, other)], random);
    return { cluster: withCoordinates(cluster, xyz), schedule: { ...MELTING, startKcalMol: 0.4 } };
  },
  melt: (cluster) => ({ cluster, schedule: MELTING }),
};
