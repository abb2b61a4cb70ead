import { describe, expect, it } from 'vitest';
import { rotate, type Structure } from '../../src/chemistry/geometry.js';
import type { Prototype } from '../../src/chemistry/prototype.js';
import { distance } from '../../src/chemistry/vectors.js';
import { breed, type BreedingContext } from '../../src/genetics/breed.js';
import type { Attempt, StationaryPoint } from '../../src/genetics/candidate.js';
import { randomRotation, randomStream, shuffled } from '../../src/genetics/random.js';
import { bondLengthsAngstrom } from '../../src/genetics/shapes/bonding.js';
import { buildShape, SHAPES } from '../../src/genetics/shapes/builds.js';
import { energyModel } from '../../src/genetics/shapes/energy-model.js';
import { MOVES } from '../../src/genetics/shapes/moves.js';
import {
  atomClasses,
  formulaFrom,
  graphFingerprint,
  networkOf,
  shapeKindOf,
} from '../../src/genetics/shapes/network.js';
import { AFTER_A_MOVE, settle, type Bonding } from '../../src/genetics/shapes/settle.js';
import { chanceOfSplice } from '../../src/genetics/shapes/splice.js';
import type { Tallies } from '../../src/genetics/tallies.js';
import { composition, fragment, WATER } from '../builtin/systems.js';
import { contextOf, expectWhole, forSeeds, minimum, pairDistances } from './support.js';

const carbon = (count: number) => composition([fragment('C'), count]);
const attemptOf = (found: StationaryPoint): Attempt => ({ ...found, outcome: 'viable', twin: null, accepted: true });
const GRAPHITIC: Bonding = { lengthsAngstrom: [[1.42]], coordinations: [3], anglesDegrees: [120], alternates: false };

function ring(count: number, bondAngstrom: number, z = 0, phase = 0): Structure {
  const radius = bondAngstrom / 2 / Math.sin(Math.PI / count);
  return Array.from({ length: count }, (_, atom) => {
    const angle = (2 * Math.PI * (atom + phase)) / count;
    return { element: 'C', x: radius * Math.cos(angle), y: radius * Math.sin(angle), z };
  });
}

/** The best fitting of some builds. */
function bestBuild(name: string, count: number, bonding: Bonding) {
  const shape = SHAPES.find((each) => each.name === name)!;
  const random = randomStream(1, name);
  const builds = Array.from({ length: 200 }, () => buildShape(shape, Array(count).fill(0), bonding, random) ?? []);
  return networkOf(builds.flat().sort((a, b) => a.misfit - b.misfit)[0].positions, formulaFrom(carbon(count)));
}

/** How many rings of a size a graph has. */
function rings(neighbours: readonly (readonly number[])[], size: number): number {
  const closings = (path: number[]): number =>
    path.length === size
      ? Number(neighbours[path.at(-1)!].includes(path[0]))
      : neighbours[path.at(-1)!].reduce((n, next) => n + (path.includes(next) ? 0 : closings([...path, next])), 0);
  return neighbours.reduce((n, _, atom) => n + closings([atom]), 0) / (2 * size);
}

describe('builds in a shape', () => {
  it("close a cage of three-bonded atoms with the twelve pentagons of Euler's theorem", () => {
    const { neighbours } = bestBuild('cage', 28, GRAPHITIC);
    expect(neighbours.map(({ length }) => length)).toEqual(Array(28).fill(3));
    expect([3, 4, 5, 6].map((size) => rings(neighbours, size))).toEqual([0, 0, 12, 4]);
  });

  it('lay a sheet flat, and close a ring', () => {
    expect(shapeKindOf(bestBuild('sheet', 16, GRAPHITIC))).toMatch(/^2D/);
    const closed = bestBuild('ring', 14, { ...GRAPHITIC, coordinations: [2], anglesDegrees: [170] });
    expect(rings(closed.neighbours, 14)).toBe(1);
  });
});

it('turning a bond between four hexagons gives two pentagons and two heptagons', () => {
  const formula = formulaFrom(carbon(16));
  const half = [
    [0.5, 0],
    [1, 0.866],
    [1, -0.866],
    [2, 0.866],
    [2, -0.866],
    [2.5, 0],
    [0.5, 1.732],
    [0.5, -1.732],
  ];
  const flake = half.flatMap(([x, y]) => [1, -1].map((side) => ({ x: 1.42 * side * x, y: 1.42 * y, z: 0 })));
  const parent = networkOf(flake, formula);
  expect(rings(parent.neighbours, 6)).toBe(4);
  // The first two draws choose the central bond.
  const draws = [0, 0];
  const random = () => draws.shift() ?? 0.4;
  const turned = MOVES.find(({ name }) => name === 'stone-wales')!.apply(parent, formula, random)!;
  const { neighbours } = networkOf(settle(turned, formula.elementOfAtom, GRAPHITIC, AFTER_A_MOVE).positions, formula);
  expect([5, 6, 7].map((size) => rings(neighbours, size))).toEqual([2, 0, 2]);
});

it('a graph fingerprint ignores orientation and order, and tells one ring from two', () => {
  const formula = formulaFrom(carbon(12));
  const printOf = (atoms: Structure) => graphFingerprint(atomClasses(networkOf(atoms, formula), formula));
  const prism = [...ring(6, 1.5), ...ring(6, 1.5, 1.5)];
  forSeeds(5, (random) =>
    expect(printOf(rotate(shuffled(random, prism), randomRotation(random)))).toBe(printOf(prism)),
  );
  expect(printOf([...ring(3, 1.5), ...ring(9, 1.5, 4)])).not.toBe(printOf(ring(12, 1.5)));
});

describe('what is learnt', () => {
  it('bond lengths come from results of like coordination', () => {
    const formula = formulaFrom(carbon(12));
    const results = [ring(12, 1.28), [...ring(6, 1.45), ...ring(6, 1.45, 1.45)]].map((a) => networkOf(a, formula));
    expect(bondLengthsAngstrom(formula, [], 2)[0][0]).toBeCloseTo(1.54, 6);
    expect(bondLengthsAngstrom(formula, results, 2)[0][0]).toBeCloseTo(1.29, 1);
    expect(bondLengthsAngstrom(formula, results, 3)[0][0]).toBeCloseTo(1.43, 1);
  });

  it('the energy model ranks a start by the results that it resembles', () => {
    const predict = energyModel([0, 1, 2].map((x) => ({ features: [x], energyHartree: x })));
    expect(predict([0.1])).toBeLessThan(predict([0.9]));
    expect(predict([0.9])).toBeLessThan(predict([1.9]));
    expect(predict([50])).toBeCloseTo(1, 6);
  });

  /** A search on a made-up level of theory, on which each start is its own minimum. */
  function search(prototype: Prototype, energyOf: (atoms: Structure) => number, trials: number, verified = true) {
    const found: StationaryPoint[] = [];
    const random = randomStream(1, 1);
    while (found.length < trials) {
      const results: Partial<BreedingContext> = verified ? { viable: found } : { unverified: found };
      const more = { ...results, attempts: found.map(attemptOf), starts: found };
      const child = breed('mating', contextOf(prototype, { strategy: 'adaptive' }, more), random)!;
      found.push(minimum(`c_${found.length}`, energyOf(child.atoms), child.atoms, child));
    }
    return found;
  }

  it('flat or round, whichever the level prefers, from structures without frequencies too', () => {
    const prototype = composition([fragment('B'), 11]);
    const isFlat = (atoms: Structure) => !shapeKindOf(networkOf(atoms, formulaFrom(prototype))).startsWith('3D');
    const [wantingFlat, wantingRound] = [1, -1].map((sign) => {
      const energyOf = (atoms: Structure) => (isFlat(atoms) ? -sign : 0) + 0.01 * Math.max(...pairDistances(atoms));
      return search(prototype, energyOf, 22, sign > 0)
        .slice(10)
        .filter(({ atoms }) => isFlat(atoms)).length;
    });
    expect(wantingFlat).toBeGreaterThan(wantingRound + 3);
  });

  it('splicing waits for ten trials, and then has a share that follows the results', () => {
    const chanceOf = (element: string, tallies: Tallies, rankOfItsBest = 4): number => {
      const results = Array.from({ length: 9 }, (_, rank) => ({
        atoms: ring(12, 2),
        energyHartree: 0.01 * rank,
        operator: rank === rankOfItsBest ? 'splice' : 'cage',
      }));
      return chanceOfSplice({ formula: formulaFrom(composition([fragment(element), 12])), results, tallies });
    };
    const tallies = { cage: { trials: 12, gains: 3 }, splice: { trials: 4, gains: 0 } };
    const chance = chanceOf('Cu', tallies);
    expect(chanceOf('Cu', { cage: { trials: 9, gains: 0 } })).toBe(0);
    expect(chanceOf('Cu', { ...tallies, cage: { trials: 24, gains: 3 } })).toBeGreaterThan(1.3 * chance);
    expect(chanceOf('Cu', tallies, 0)).toBeGreaterThan(1.3 * chance);
    expect(chanceOf('Cu', tallies, 8)).toBeLessThan(0.7 * chance);
    expect(chanceOf('C', tallies)).toBeLessThan(0.2 * chance);
  });

  it('an alloy is spliced from two parents, into new networks of the right atoms', () => {
    const prototype = composition([fragment('Na'), 4], [fragment('K'), 4]);
    const found = search(prototype, (atoms) => Math.max(...pairDistances(atoms)), 18);
    const spliced = found.filter(({ operator }) => operator === 'splice');
    expect(spliced.length).toBeGreaterThan(1);
    for (const { atoms, parents } of spliced) {
      expectWhole(atoms, prototype);
      expect(parents).toHaveLength(2);
    }
    const formula = formulaFrom(prototype);
    const prints = spliced.map(({ atoms }) => graphFingerprint(atomClasses(networkOf(atoms, formula), formula)));
    expect(new Set(prints).size).toBe(spliced.length);
  });

  it.each<[string, Prototype]>([
    ['Si3', composition([fragment('Si'), 3])],
    ['H4', composition([fragment('H'), 4])],
    ['C2H6O', composition([fragment('C'), 2], [fragment('H'), 6], [fragment('O'), 1])],
    ['NaCl2Na', composition([fragment('Na'), 1], [fragment('Cl'), 2], [fragment('Na'), 1])],
    ['Cu5Au4', composition([fragment('Cu'), 5], [fragment('Au'), 4])],
  ])('every start of %s has the right atoms, clear of each other', (_, prototype) => {
    const { elementOfAtom, contactsAngstrom } = formulaFrom(prototype);
    for (const { atoms } of search(prototype, (each) => Math.max(...pairDistances(each)), 10)) {
      expectWhole(atoms, prototype);
      const stretches = atoms.flatMap((a, i) =>
        atoms.slice(0, i).map((b, j) => distance(a, b) / contactsAngstrom[elementOfAtom[i]][elementOfAtom[j]]),
      );
      expect(Math.min(...stretches)).toBeGreaterThan(0.6);
    }
  });
});

describe('a start for a program', () => {
  it.each<[string, Prototype]>([
    ['C18', carbon(18)],
    ['C160', carbon(160)],
    ['C18 beside water', composition([fragment('C'), 18], [WATER, 1])],
  ])('of %s gives no carbon more than six neighbours', (_, prototype) => {
    forSeeds(2, (random) => {
      const { atoms } = breed('3D', contextOf(prototype, { strategy: 'adaptive' }), random)!;
      const bare = atoms.filter(({ element }) => element === 'C');
      const counts = bare.map((a) => bare.filter((b) => a !== b && distance(a, b) < 1.9).length);
      expect(Math.max(...counts)).toBeLessThanOrEqual(6);
    });
  });

  it('is bred around a fragment with more pairs of atoms than the stack holds', () => {
    const sites = Array.from(
      { length: 400 },
      (_, i) => `Au ${2.9 * (i % 7)} ${2.9 * (Math.floor(i / 7) % 7)} ${2.9 * Math.floor(i / 49)}`,
    );
    const prototype = composition([fragment('particle', sites.join(';')), 1], [WATER, 2]);
    const { atoms } = breed('3D', contextOf(prototype, { strategy: 'adaptive' }), randomStream(1, 1))!;
    expect(atoms.map(({ element }) => element).join('')).toBe(`${'Au'.repeat(400)}OHHOHH`);
    expect(atoms.every(({ x, y, z }) => Number.isFinite(x + y + z))).toBe(true);
  });
});
