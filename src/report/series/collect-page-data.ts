import { BONDED_STRETCH, covalentLengthAngstrom } from '../../chemistry/bonds.js';
import { layOut } from '../../chemistry/orientation.js';
import { atomicNumbersOf, type Prototype } from '../../chemistry/prototype.js';
import { distance } from '../../chemistry/vectors.js';
import { signed } from '../../formats/composition.js';
import { energyUnitsOf } from '../energy-units.js';
import { describeLevel, isSinglePoint, levelsOf } from '../levels.js';
import { marksOf } from '../ranking.js';
import { difference, UNKNOWN } from './energetics.js';
import type { PageRow, SeriesPageData, Sketch } from './page-data.js';
import type { Isomer, SearchRow, SeriesTable } from './table.js';

/** The search's own report has the rest. */
const ISOMERS_SHOWN = 10;

function sketchOf({ member }: Isomer, prototype: Prototype): Sketch {
  const atomicNumbers = atomicNumbersOf(prototype);
  const atoms = layOut(member.point.atoms, prototype, true)
    .atoms.map((atom, index) => ({ ...atom, atomicNumber: atomicNumbers[index] }))
    .sort((a, b) => a.z - b.z);
  const rounded = (angstrom: number): number => Number(angstrom.toFixed(2));
  return {
    atoms: atoms.map(({ atomicNumber, x, y }) => ({
      ...{ atomicNumber, x: rounded(x), y: rounded(y) },
      radius: rounded(0.15 + 0.14 * covalentLengthAngstrom(atomicNumber, atomicNumber)),
    })),
    bonds: atoms.flatMap((atom, second) =>
      atoms.slice(0, second).flatMap((other, first) => {
        const longest = BONDED_STRETCH * covalentLengthAngstrom(atom.atomicNumber, other.atomicNumber);
        return distance(atom, other) <= longest ? [[first, second] as const] : [];
      }),
    ),
  };
}

function notesOn({ results, rankedBy }: SeriesTable): string[] {
  const { settings, state } = results;
  const quantity = rankedBy === 'G' ? 'free energy' : 'energy';
  return [
    `Each row is the one structure of its search that is lowest in ${quantity} at the last stage. H and G are those of an ideal gas at ${settings.temperature} K and 1 atm, with quasi-harmonic entropies.`,
    ...(state.plan.units.length > 0
      ? [
          'A binding energy is the cluster minus its relaxed free fragments, so a bound cluster has a negative one. None is corrected for basis-set superposition.',
          'The stepwise value is X(n) − X(n − 1) − X(unit), and the second difference X(n + 1) + X(n − 1) − 2 X(n), which peaks at a magic size. The other sizes enter with their lowest multiplicity.',
        ]
      : []),
    ...state.plan.skipped,
  ];
}

export function collectSeriesPageData(table: SeriesTable): SeriesPageData {
  const { results, calculation, rankedBy, warnings } = table;
  const { state, settings, searches } = results;
  const { units, clusters } = state.plan;
  const rowOf = ({ search: { name, formula, charge, multiplicity }, best, marks }: SearchRow): PageRow => ({
    ...{ formula, charge, multiplicity, marks },
    report: searches.has(name) ? `./${encodeURIComponent(name)}/${encodeURIComponent(name)}_report.html` : null,
    name: best?.member.point.name ?? null,
    pointGroup: best?.member.symmetry.symbol ?? null,
    totals: best?.totals ?? UNKNOWN,
  });
  const largest = searches.get(clusters.findLast(({ name }) => searches.has(name))?.name ?? '');
  const levels = largest
    ? levelsOf(largest).map((level) => `${describeLevel(level)}${isSinglePoint(level) ? ', single points' : ''}`)
    : [];
  return {
    ...{ name: settings.name, rankedBy, units, warnings },
    title: [...new Set([clusters[0].formula, clusters[clusters.length - 1].formula])].join(' to '),
    facts: [
      ['Charge', signed(clusters[0].charge)],
      ['Multiplicity', [...new Set(clusters.map(({ multiplicity }) => multiplicity))].sort((a, b) => a - b).join(', ')],
      ['Temperature', `${settings.temperature} K`],
      ['Seed', String(state.header.seed)],
      ...(state.stopReason === 'matings' ? [] : [['State', state.stopReason ? 'ended early' : 'unfinished'] as const]),
      ['Levels', levels.join(' → ') || 'none yet'],
    ],
    energyUnits: calculation ? energyUnitsOf(calculation) : [{ label: 'Eh', perHartree: 1, decimals: 6 }],
    clusters: table.clusters.map((row) => {
      const { search, best, isLowestSpin, aboveLowestSpin, binding, bindingPerUnit, stepwise, secondDifference } = row;
      const prototype = searches.get(search.name)?.prototype;
      const counts = new Map(Object.entries(search.counts));
      return {
        ...rowOf(row),
        ...{ isLowestSpin, aboveLowestSpin, binding, bindingPerUnit, stepwise, secondDifference },
        amounts: units.map((unit) => counts.get(unit) ?? 0),
        sketch: best && prototype ? sketchOf(best, prototype) : null,
      };
    }),
    fragments: table.fragments.map(rowOf),
    rankings: table.rankings
      .filter((isomers) => isomers.length > 0)
      .map((isomers) =>
        isomers.slice(0, ISOMERS_SHOWN).map((best) => ({
          ...rowOf({ search: best.search, best, marks: marksOf(best.member.point) }),
          aboveBest: difference(best.totals, isomers[0].totals),
        })),
      ),
    notes: notesOn(table),
  };
}
