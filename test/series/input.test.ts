import { describe, expect, test } from 'vitest';
import { groundStateMultiplicity } from '../../src/chemistry/atomic-spin.js';
import { findElement } from '../../src/chemistry/elements.js';
import { neighboursOf } from '../../src/search/series/plan.js';
import { faultsOf, inputOf, SAVINGS } from '../formats/support.js';
import { seriesOf } from './support.js';

const clustersOf = (text: string | Uint8Array) =>
  seriesOf(text).plan.clusters.map(
    ({ name, composition, multiplicity }) => `${name}: ${composition} (${multiplicity})`,
  );

/** What the largest cluster falls into. */
function partsOf(text: string) {
  const { clusters, fragments } = seriesOf(text).plan;
  return clusters.at(-1)!.fragments.map(({ search, count }) => {
    const { formula, charge, multiplicity } = fragments.find(({ name }) => name === search)!;
    return `${count} ${formula} charge ${charge} multiplicity ${multiplicity}`;
  });
}

describe('the searches of a series', () => {
  const SODIUM = ['c_n1: Na 1 H2O 1 (1)', 'c_n2: Na 1 H2O 2 (1)'];

  test.each(['1-2', '1 - 2', '1–2', '1..2', '1-2 # 3-4'])('a range may be written %s', (range) => {
    expect(clustersOf(`composition Na 1 H2O ${range}`)).toEqual(SODIUM);
  });

  test.each(Object.entries(SAVINGS))('a file saved with %s is read alike', (_, save) => {
    expect(clustersOf(save('composition Na 1 H2O 1-2\nmultiplicity 1 2\n'))).toEqual(SODIUM);
  });

  test.each(['composition I3- 1 H2O 2\ncharge -1', 'composition H2O 2\ncharge 0\nmultiplicity 1 # 3 5'])(
    '%j is no series',
    (text) => {
      expect(seriesOf(text)).toBeUndefined();
    },
  );

  test('a multiplicity that does not fit a size is skipped, with a line', () => {
    const text = 'composition Li 2-3\ncharge 0\nmultiplicity 3, 1 2';
    expect(clustersOf(text)).toEqual(['c_n2: Li 2 (1)', 'c_n2m3: Li 2 (3)', 'c_n3: Li 3 (2)']);
    expect(seriesOf(text).plan.skipped).toEqual([
      'Skipped Li2 with multiplicity 2, which does not fit its 6 electrons.',
      'Skipped Li3 with multiplicity 1, which does not fit its 9 electrons.',
      'Skipped Li3 with multiplicity 3, which does not fit its 9 electrons.',
    ]);
  });

  test('two ranges make a grid, without the sizes whose ions have another charge', () => {
    expect(clustersOf('composition Na+ 0-2 Cl- 0-2\ncharge 0')).toEqual([
      'c_n1-1: Na+ 1 Cl- 1 (1)',
      'c_n2-2: Na+ 2 Cl- 2 (1)',
    ]);
  });

  test('a search is seeded by its other spins, and by the nearest spin of the next sizes', () => {
    const { plan } = seriesOf('composition Si 1-5\ncharge 0\nmultiplicity 1 3');
    const namesBeside = (name: string) =>
      neighboursOf(
        plan,
        plan.clusters.find((cluster) => cluster.name === name)!,
      ).map((other) => other.name);
    expect(namesBeside('c_n3m3')).toEqual(['c_n2m3', 'c_n3', 'c_n4m3']);
    expect(namesBeside('c_n2')).toEqual(['c_n2m3', 'c_n3']);
    expect(namesBeside('c_n1')).toEqual([]);
  });

  test('`rigid` may name a fragment that some searches lack', () => {
    const { inputs } = seriesOf('composition EtOH 1 H2O 0-1\ncharge 0\nstrategy adaptive\nrigid EtOH');
    expect([...inputs].map(([name, { settings }]) => [name, settings.rigid])).toEqual([
      ['c_n0', 'EtOH'],
      ['c_n1', 'EtOH'],
      ['c_free_H2O', null],
    ]);
  });
});

describe('the free fragments', () => {
  test.each([
    ['composition Na 1 H2O 1-3', ['1 Na charge 1 multiplicity 1', '3 H2O charge 0 multiplicity 1']],
    ['composition NH4 1 H2O 1-2', ['1 NH4 charge 1 multiplicity 1', '2 H2O charge 0 multiplicity 1']],
    ['composition Si 2-4\nmultiplicity 2', ['1 Si charge 1 multiplicity 2', '3 Si charge 0 multiplicity 3']],
    [
      'composition Si 4 Li 1-3\ncharge_carrier li',
      ['4 Si charge 0 multiplicity 3', '1 Li charge 1 multiplicity 1', '2 Li charge 0 multiplicity 2'],
    ],
    [
      'composition Fe 1 H2O 1-2\ncharge 2\nmultiplicity 5\nfragment_multiplicity Fe 5',
      ['1 Fe charge 2 multiplicity 5', '2 H2O charge 0 multiplicity 1'],
    ],
    [
      'smiles O2 O=O\ncomposition O2 1 Ar 1-2\ncharge 0\nmultiplicity 3',
      ['1 O2 charge 0 multiplicity 3', '2 Ar charge 0 multiplicity 1'],
    ],
    ['composition Si 4\ncharge 0\nmultiplicity 1 3', []],
  ])('of %j', (text, expected) => expect(partsOf(text)).toEqual(expected));

  test('the smallest size serves as the fragment that it is', () => {
    expect([...seriesOf('composition H2O 1-2\ncharge 0').inputs.keys()]).toEqual(['c_n1', 'c_n2']);
  });

  // The ground terms are those of NIST's Atomic Spectra Database, such as 7S for Cr and 1S for Cu+.
  test.each([
    ['N', 0, 4],
    ['Cr', 0, 7],
    ['Fe', 0, 5],
    ['Pd', 0, 1],
    ['Gd', 0, 9],
    ['Pt', 0, 3],
    ['Bi', 0, 4],
    ['Rn', 0, 1],
    ['H', 1, 1],
    ['O', 1, 4],
    ['C', -1, 4],
    ['Cu', 1, 1],
    ['Zn', 1, 2],
    ['Au', -1, 1],
    ['Sc', 3, 1],
    ['Ti', 2, undefined],
    ['Cu', 2, undefined],
    ['U', 0, undefined],
  ])('%s with charge %i has multiplicity %s', (symbol, charge, multiplicity) => {
    expect(groundStateMultiplicity(findElement(symbol)!.atomicNumber, charge)).toBe(multiplicity);
  });
});

test.each([
  [
    'composition Si 4 Li 1-3\ncharge 1',
    /^run.in:2: .*keeps the charge of \+1.*`charge_carrier Si` or `charge_carrier Li`$/,
  ],
  [
    'composition Fe 1 H2O 1-2\ncharge 2',
    /^run.in:1: .*multiplicity of the free Fe with charge \+2\? Add `fragment_multiplicity Fe N`$/,
  ],
  [
    'composition Na 1 H2O 1-2\ncharge_carrier K',
    /^run.in:2: charge_carrier names .K., which is not in the composition/,
  ],
  [
    'composition Si 2-3\ncharge 0\nfragment_multiplicity Si 2',
    /^run.in:3: .*14 electrons, which cannot have multiplicity 2/,
  ],
  [
    'composition Na 1 H2O 1-2\nfragment_multiplicity H2O 2',
    /^run.in:2: .*10 electrons, which cannot have multiplicity 2/,
  ],
  ['composition Si 2-3\ncharge 0\nfragment_multiplicity Si', /^run.in:3: fragment_multiplicity takes pairs/],
  ['composition H2O 4-2', /^run.in:1: the range 4-2 runs backwards; write 2-4$/],
  ['composition H2O 1-9999', /^run.in:1: .*at most 500 searches$/],
  ['composition H2O 1-2 @ H2O 1-2\ncharge 0', /^run.in:1: one fragment has two ranges/],
  ['composition Xx 1-2', /^run.in:1: .Xx. is no element/],
  ['composition H2O 2\nmultiplicity 1 triplet', /^run.in:2: multiplicity takes whole numbers.*triplet/],
  ['composition H2O 2-3\ncharge 0\nmultiplicity 2 4', /^run.in:3: .*cannot have multiplicity 2/],
  ['composition H2O 2-3\ncharge 0\ntarget_energy -1', /^run.in:3: one target_energy cannot suit several sizes/],
  ['composition H2O 2-3\ncharge 0\nmatngs 3', /^run.in:3: unknown keyword/],
])('%j is refused', (text, message) => {
  expect(faultsOf(() => seriesOf(text))).toEqual([expect.stringMatching(message)]);
});

test('what needs one search says so of a series', () => {
  expect(faultsOf(() => inputOf('charge 0\ncomposition H2O 2-3'))).toEqual([
    expect.stringMatching(/^run.in:2: this line makes a series/),
  ]);
});
