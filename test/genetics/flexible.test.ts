import { describe, expect, test } from 'vitest';
import { readResults } from '../../src/archive/record-reader.js';
import { bondsOf } from '../../src/chemistry/bonds.js';
import type { Structure } from '../../src/chemistry/geometry.js';
import { checkIntegrity } from '../../src/chemistry/integrity.js';
import { describeMolecules } from '../../src/chemistry/molecule-names.js';
import { monomerAtoms, monomersOf, type Prototype } from '../../src/chemistry/prototype.js';
import { cross, distance, dot, subtract } from '../../src/chemistry/vectors.js';
import { breed } from '../../src/genetics/breed.js';
import { coordinatesOf, turn, withCoordinates } from '../../src/genetics/flexible/anneal.js';
import { CHANGES } from '../../src/genetics/flexible/changes.js';
import { conformerOf, greatestDifference } from '../../src/genetics/flexible/conformer.js';
import { energyModel } from '../../src/genetics/flexible/energy-model.js';
import { flipsOf } from '../../src/genetics/flexible/flips.js';
import { asDefined, isFlexible } from '../../src/genetics/flexible/propose.js';
import { withProtonMoved } from '../../src/genetics/flexible/protons.js';
import { dihedralRadians } from '../../src/genetics/flexible/score.js';
import { rotorsOf } from '../../src/genetics/flexible/topology.js';
import { randomStream } from '../../src/genetics/random.js';
import { faultsOf, inputOf, prototypeOf } from '../formats/support.js';
import { searchFolder } from '../support/search.js';
import { hasProgram } from '../support/shared.js';
import { contextOf, expectWhole, minimum } from './support.js';

const ADAPTIVE = { strategy: 'adaptive', program: 'xtb' } as const;
// It has a ring, an amine, an O-H rotor, stereocentres in the ring and outside it, and a cis double bond.
const hydrate = () => inputOf('smiles M C/C=C\\[C@H](O)[C@@H]1CCCCN1\ncomposition M 1 H2O 2\ncharge 0').prototype;

/** Builds, and then changes of the structures so far, each of which stands in for its own minimum. */
function offspringOf(prototype: Prototype, count: number, settings = {}) {
  const viable: ReturnType<typeof minimum>[] = [];
  return Array.from({ length: count }, (_, index) => {
    const starts = Array(index < 2 ? 1 : 12).fill({ name: '' });
    const child = breed(
      'mating',
      contextOf(prototype, { ...ADAPTIVE, ...settings }, { viable, starts }),
      randomStream(index, 'test'),
    )!;
    viable.push(minimum(`c_${index}`, 0, child.atoms));
    return child;
  });
}

const molecularOf = (atoms: Structure, prototype: Prototype) => ({ ...asDefined(prototype, {}), atoms });

function handedness(atoms: Structure, centre: number, [a, b, c]: number[]) {
  const [u, v, w] = [a, b, c].map((atom) => subtract(atoms[atom], atoms[centre]));
  return Math.sign(dot(u, cross(v, w)));
}

test('every operator keeps bonds, stereocentres and double bonds, and the chain and the ring do change', () => {
  const prototype = hydrate();
  const [monomer] = monomersOf(prototype);
  const defined = monomer.fragment.atoms;
  const bonds = bondsOf(monomer.fragment);
  const neighboursOf = (atom: number) =>
    bonds.flatMap(({ first, second }) => (first === atom ? second : second === atom ? first : []));
  const tetrahedral = [...defined.keys()].filter((atom) => neighboursOf(atom).length === 4);
  const expectSameMolecule = (atoms: Structure) => {
    const own = monomerAtoms(atoms, monomer);
    for (const { first, second, lengthAngstrom } of bonds)
      expect(distance(own[first], own[second])).toBeCloseTo(lengthAngstrom, 6);
    expect(tetrahedral.map((atom) => handedness(own, atom, neighboursOf(atom)))).toEqual(
      tetrahedral.map((atom) => handedness(defined, atom, neighboursOf(atom))),
    );
    // The carbons at the two ends of the double bond stay on one side of it.
    expect(distance(own[0], own[3])).toBeCloseTo(distance(defined[0], defined[3]), 6);
  };
  const children = offspringOf(prototype, 8);
  for (const { atoms } of children) {
    expectSameMolecule(atoms);
    expect(checkIntegrity(atoms, prototype)).toEqual({ reacted: false, dissociated: false });
  }
  const parent = molecularOf(children[0].atoms, prototype);
  for (const change of Object.values(CHANGES))
    expectSameMolecule(change(parent, randomStream(1, 'test'))!.cluster.atoms);
  for (const atoms of children.flatMap((child) => flipsOf(molecularOf(child.atoms, prototype))))
    expectSameMolecule(atoms);
  const spread = (a: number, b: number) => children.map(({ atoms }) => distance(atoms[a], atoms[b])).sort();
  for (const lengths of [spread(2, 6), spread(6, 9)]) expect(lengths.at(-1)! - lengths[0]).toBeGreaterThan(0.1);
});

test('a methyl group is no reason to bend, a rigid fragment stays, and so do all on a built-in potential', () => {
  expect(['MeOH 2', 'H2O 3', 'benzene 2', 'H2SO4 1'].map((text) => isFlexible(prototypeOf(text), {}))).toEqual([
    false,
    false,
    false,
    true,
  ]);
  const prototype = hydrate();
  for (const settings of [{ rigid: 'm' }, { program: 'builtin' }]) {
    for (const { atoms } of offspringOf(prototype, 3, settings)) expectWhole(atoms, prototype);
  }
});

/** A ring of three waters in the xy plane, with each free hydrogen above it (1) or below (-1). */
function waterRing(sides: number[]) {
  const prototype = prototypeOf('H2O 3');
  const order = prototype[0].fragment.atoms.map(({ element }) => element);
  const atoms = sides.flatMap((side, index) => {
    const at = (element: string, radius: number, degrees: number, z: number) => {
      const radians = ((120 * index + degrees) * Math.PI) / 180;
      return { element, x: radius * Math.cos(radians), y: radius * Math.sin(radians), z };
    };
    const hydrogens = [at('H', 1.2, 36, 0), at('H', 2.25, 3, 0.7 * side)];
    return order.map((element) => (element === 'O' ? at('O', 1.6, 0, 0) : hydrogens.pop()!));
  });
  return molecularOf(atoms, prototype);
}

test('a flip takes one free hydrogen of a water ring to its other side', () => {
  const heights = flipsOf(waterRing([1, 1, 1])).map((atoms) =>
    atoms.map(({ z }) => z).filter((z) => Math.abs(z) > 0.4),
  );
  expect(heights.map((each) => each.map(Math.sign))).toEqual([
    expect.arrayContaining([1, -1]),
    expect.arrayContaining([1, -1]),
    expect.arrayContaining([1, -1]),
  ]);
  expect(new Set(heights.map((each) => each.findIndex((z) => z < 0)))).toEqual(new Set([0, 1, 2]));
});

test('a conformer is the same in any order of its molecules and as its mirror image', () => {
  const [upUpDown, mirrored, allUp] = [
    [1, 1, -1],
    [1, -1, -1],
    [1, 1, 1],
  ].map((sides) => conformerOf(waterRing(sides)));
  expect(greatestDifference(upUpDown, mirrored)).toBeLessThan(1e-9);
  expect(greatestDifference(upUpDown, allUp)).toBeGreaterThan(0.03);
});

test('the energy model learns a torsion that the score does not favour, and is less sure of what it has not seen', () => {
  const defined = asDefined(prototypeOf('EtOH 1'), {});
  const [rotor] = rotorsOf(defined).filter(({ turning }) => turning.length === 1);
  const turned = (degrees: number) => {
    const xyz = coordinatesOf(defined.atoms);
    turn(xyz, rotor, (degrees * Math.PI) / 180);
    const kcalMol = 3 * Math.cos(dihedralRadians(xyz, rotor.dihedral));
    return { conformer: { ...conformerOf(withCoordinates(defined, xyz)), scoreKcalMol: 0 }, kcalMol };
  };
  const known = [0, 60, 120, 180, 240, 300].map(turned).sort((a, b) => a.kcalMol - b.kcalMol);
  const predict = energyModel(known);
  for (const { conformer, kcalMol } of [30, 150, 270].map(turned))
    expect(Math.abs(predict(conformer).meanKcalMol - kcalMol)).toBeLessThan(0.7);
  const [seen, unseen] = [0, 180].map((degrees) => energyModel([turned(0)])(turned(degrees).conformer));
  expect(unseen.deviationKcalMol).toBeGreaterThan(2 * seen.deviationKcalMol);
});

test('the sites of a moved proton are named', () => {
  const prototype = prototypeOf('HCOOH 1 NH3 1');
  const moved = withProtonMoved(molecularOf(offspringOf(prototype, 1)[0].atoms, prototype), () => 0.5)!;
  const acidic =
    1 + moved.neighbours.findIndex((own, atom) => own.length < asDefined(prototype, {}).neighbours[atom].length);
  expect(describeMolecules(moved.atoms, prototype)).toBe(`CHO2 (H from O${acidic}) + NH4`);
});

test('under tautomers 1 an acid and a base are tried as they are and as an ion pair', () => {
  const prototype = prototypeOf('H2SO4 1 NH3 1');
  const held = offspringOf(prototype, 8, { tautomers: 1 }).map(({ atoms }) => describeMolecules(atoms, prototype));
  expect(held).toEqual(expect.arrayContaining(['H2SO4 + NH3', 'HSO4 + NH4']));
});

test.each([
  ['rigid H2S', /rigid names H2S, which is not in the composition; its fragments are H2O/],
  ['tautomers 1', /tautomers needs `strategy adaptive`/],
  ['tautomers 1\nstrategy adaptive\nprogram xtb\nmethod GFN-FF', /a force field cannot compare tautomers/],
])('%j is refused', (lines, message) => {
  expect(String(faultsOf(() => inputOf(`composition H2O 2\ncharge 0\n${lines}`)))).toMatch(message);
});

describe.runIf(hasProgram('xtb'))('on real xtb', () => {
  test('glycine in water gives the neutral form and the zwitterion, and names it', async () => {
    const search = searchFolder(
      'smiles glycine NCC(=O)O\ncomposition glycine 1\ncharge 0\nprogram xtb\nmethod GFN2 --alpb water\nstrategy adaptive\ntautomers 1\nmatings 10\nseed 1\nparallel 1\n',
    );
    await search.run();
    const { population } = readResults(search.folder, 'c')!.search;
    const lowest = (isZwitterion: boolean) =>
      population.find(({ remarks = [] }) =>
        remarks.includes(isZwitterion ? 'holds glycine tautomer (H from O5 on N1)' : 'holds glycine'),
      )!.energyHartree;
    // Bare xtb takes Open Babel's structures of the two forms to these energies. Other conformers lie a little lower.
    for (const gainHartree of [-17.88731 - lowest(true), -17.88706 - lowest(false)]) {
      expect(gainHartree).toBeGreaterThan(-1e-4);
      expect(gainHartree).toBeLessThan(0.01);
    }
  });
});
