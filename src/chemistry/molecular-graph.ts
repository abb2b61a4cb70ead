import { BONDED_STRETCH, covalentLengthAngstrom } from './bonds.js';
import type { Structure } from './geometry.js';
import { distance } from './vectors.js';

const SHELLS = 4;

/** Bonds within each molecule. A hydrogen has only its shortest, since a hydrogen bond can be nearly as short. */
export function neighboursWithin(
  atoms: Structure,
  atomicNumbers: readonly number[],
  molecules: readonly (readonly number[])[],
): number[][] {
  const neighbours = atoms.map((): number[] => []);
  const stretch = (a: number, b: number): number =>
    distance(atoms[a], atoms[b]) / covalentLengthAngstrom(atomicNumbers[a], atomicNumbers[b]);
  for (const molecule of molecules) {
    const heavy = molecule.filter((atom) => atomicNumbers[atom] > 1);
    for (const atom of molecule) {
      const partners =
        atomicNumbers[atom] > 1
          ? heavy.filter((other) => other < atom && stretch(atom, other) <= BONDED_STRETCH)
          : heavy.toSorted((a, b) => stretch(atom, a) - stretch(atom, b)).slice(0, 1);
      for (const other of partners) {
        neighbours[atom].push(other);
        neighbours[other].push(atom);
      }
    }
  }
  return neighbours;
}

export function hash(...values: number[]): number {
  return values.reduce((mixed, value) => Math.imul(mixed ^ (mixed >>> 15) ^ value, 0x2c1b3c6d) + 0x297a2d39, 17) >>> 0;
}

export function hashInAnyOrder(values: readonly number[]): number {
  return hash(...values.toSorted((a, b) => a - b));
}

/** Gives each atom a label that only its equivalents share, by mixing in those of its neighbours, shell by shell. */
export function environmentLabels(start: readonly number[], links: readonly (readonly number[])[]): number[] {
  let labels = [...start];
  for (let shell = 0; shell < SHELLS; shell++) {
    const before = labels;
    labels = before.map((label, atom) => hash(label, hashInAnyOrder(links[atom].map((other) => before[other]))));
  }
  return labels;
}
