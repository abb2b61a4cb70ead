import { expect, test } from 'vitest';
import { buildCluster } from '../../src/genetics/build.js';
import { resized } from '../../src/genetics/resize.js';
import { energeticsOf } from '../../src/report/series/energetics.js';
import { nextInSeries, type ScheduledSearch } from '../../src/search/series/schedule.js';
import { prototypeOf } from '../formats/support.js';
import { closestApproach, expectWhole, forSeeds } from '../genetics/support.js';
import { seriesOf } from './support.js';

test.each([
  ['Na 1 H2O 2', 'Na 1 H2O 3', 1],
  ['Na 1 @ H2O 4', 'Na 1 @ H2O 3', 1],
  ['Si 4', 'Si 4 Li 2', 0],
  ['Si 6', 'Si 5', 0],
  ['EtOH 2 H2O 1', 'EtOH 2', 0],
])('the minima of %s give whole starts for %s', (one, other, charge) => {
  const from = prototypeOf(one, charge);
  const to = prototypeOf(other, charge).map((part) => (part.fragment.name === 'Li' ? { ...part, count: 1 } : part));
  forSeeds(10, (random) => {
    const minima = [buildCluster(from, 3, 1, random), buildCluster(from, 3, 1, random)];
    const starts = resized(minima, from, to, 4, random);
    expect(starts.length).toBeGreaterThanOrEqual(2);
    expect(new Set(starts.map(({ parent }) => parent))).toEqual(new Set([0, 1]));
    for (const { atoms } of starts) {
      expectWhole(atoms, to);
      expect(closestApproach(atoms, to)).toBeGreaterThan(0.7);
    }
  });
});

test('a cluster loses the atom that it holds the least', () => {
  const kite = [
    [0, 0],
    [2.3, 0],
    [1.15, 2],
    [4.6, 0],
  ].map(([x, y]) => ({ element: 'Si', x, y, z: 0 }));
  const [{ atoms }] = resized([kite], prototypeOf('Si 4'), prototypeOf('Si 3'), 1, () => 0.5);
  expect(atoms[1].x - atoms[0].x).toBeCloseTo(2.3);
  expect(atoms[2].y - atoms[0].y).toBeCloseTo(2);
});

test('differences use the lowest spin of each size, and leave a gap where a search has no result', () => {
  const { plan } = seriesOf('composition Si 2-5\ncharge 0\nmultiplicity 1 3');
  const energies = { c_free_Si_m3: -1, c_n2: -2.25, c_n2m3: -2.5, c_n3: -4.5, c_n3m3: -4, c_n4: -6 };
  const best = new Map(Object.entries(energies).map(([name, E]) => [name, { E, H: E + 0.125, G: null }]));
  const rows = energeticsOf(plan, best, 'E');
  expect(
    rows.map((row) => [
      row.cluster.name,
      row.aboveLowestSpin.E,
      row.binding.E,
      row.bindingPerUnit.E,
      row.stepwise[0].E,
      row.secondDifference[0].E,
    ]),
  ).toEqual([
    ['c_n2m3', 0, -0.5, -0.25, -0.5, -0.5],
    ['c_n2', 0.25, -0.25, -0.125, -0.25, null],
    ['c_n3', 0, -1.5, -0.5, -1, 0.5],
    ['c_n3m3', 0.5, -1, -1 / 3, -0.5, null],
    ['c_n4', 0, -2, -0.5, -0.5, null],
    ...['c_n4m3', 'c_n5', 'c_n5m3'].map((name) => [name, null, null, null, null, null]),
  ]);
  expect(rows[2].stepwise).toEqual([{ E: -1, H: -1.125, G: null }]);
});

test('the next search opens when cores would idle, and second turns go from the largest down', () => {
  const next = (searches: Partial<ScheduledSearch>[], steering = {}) =>
    nextInSeries({
      searches: searches.map((search, i) => ({ name: `s${i}`, phase: 'waiting', awaits: [], load: null, ...search })),
      steering: { paused: false, stop: null, ...steering },
      stopReason: null,
    });
  const open = (name: string) => ({ type: 'open', name });
  expect(next([{ phase: 'first turn', load: 1 }, {}])).toEqual({ type: 'wait' });
  expect(next([{ phase: 'first turn', load: 0.5 }, {}])).toEqual(open('s1'));
  expect(
    next([
      { phase: 'held', awaits: ['s1'] },
      { phase: 'first turn', load: 0.5 },
    ]),
  ).toEqual({ type: 'wait' });
  expect(next([{ phase: 'held' }, { phase: 'held' }])).toEqual(open('s1'));
  expect(next([{}], { paused: true })).toEqual({ type: 'wait' });
  expect(next([{ load: 1 }, { phase: 'second turn' }], { paused: true })).toEqual(open('s1'));
  expect(next([{ phase: 'held', awaits: ['s1'] }, {}], { stop: 'soon' })).toEqual(open('s0'));
  expect(next([{}], { stop: 'soon' })).toEqual({ type: 'end' });
});
