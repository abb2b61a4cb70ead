import { stringify } from 'csv-stringify/sync';
import { KCAL_MOL_PER_HARTREE } from '../../chemistry/units.js';
import { spreadsheetText } from '../../formats/csv.js';
import { hasReducedUnits } from '../energy-units.js';
import { marksOf } from '../ranking.js';
import { difference, QUANTITIES, type Triple } from './energetics.js';
import type { SearchRow, SeriesTable } from './table.js';

type Column<Row> = readonly [heading: string, cell: (row: Row) => string | number | undefined];

/** Scripts depend on the first five. A cell is empty where its value is unknown. */
const TOTALS: readonly Column<SearchRow>[] = [
  ['composition', ({ search }) => spreadsheetText(search.composition)],
  ['charge', ({ search }) => search.charge],
  ['multiplicity', ({ search }) => search.multiplicity],
  ['name', ({ best }) => best && spreadsheetText(best.member.point.name)],
  ...QUANTITIES.map((quantity): Column<SearchRow> => [
    `${quantity}/Eh`,
    ({ best }) => best?.totals[quantity]?.toFixed(9),
  ]),
];

function closingColumns({ results }: SeriesTable): Column<SearchRow>[] {
  return [
    ['T/K', () => results.settings.temperature],
    ['point_group', ({ best }) => best?.member.symmetry.symbol],
    ['search', ({ search }) => spreadsheetText(search.name)],
    ['marks', ({ marks }) => marks.join('; ')],
  ];
}

function differences<Row>({ calculation }: SeriesTable, label: string, tripleOf: (row: Row) => Triple): Column<Row>[] {
  const [unit, perHartree] =
    calculation && hasReducedUnits(calculation) ? ['epsilon', 1] : ['(kcal/mol)', KCAL_MOL_PER_HARTREE];
  return QUANTITIES.map((quantity) => [
    `${label}_${quantity}/${unit}`,
    (row) => {
      const hartree = tripleOf(row)[quantity];
      return hartree === null ? undefined : (hartree * perHartree).toFixed(6);
    },
  ]);
}

function csvOf<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string {
  return stringify([columns.map(([heading]) => heading), ...rows.map((row) => columns.map(([, cell]) => cell(row)))]);
}

export function seriesCsv(table: SeriesTable): string {
  type Row = SeriesTable['clusters'][number];
  const { units } = table.results.state.plan;
  const of = (label: string, tripleOf: (row: Row) => Triple): Column<Row>[] => differences(table, label, tripleOf);
  const byUnit = units.flatMap((unit, index) => {
    const suffix = units.length > 1 ? `_${unit}` : '';
    return [
      ...of(`stepwise${suffix}`, ({ stepwise }) => stepwise[index]),
      ...of(`second_difference${suffix}`, ({ secondDifference }) => secondDifference[index]),
    ];
  });
  const binding = [...of('binding', (row) => row.binding), ...of('binding_per_unit', (row) => row.bindingPerUnit)];
  const columns = [
    ...TOTALS,
    ...(units.length > 0 ? binding : []),
    ...byUnit,
    ...of('above_lowest_spin', (row) => row.aboveLowestSpin),
    ...closingColumns(table),
  ];
  return csvOf(columns, table.clusters);
}

export function fragmentsCsv(table: SeriesTable): string {
  return csvOf([...TOTALS, ...closingColumns(table)], table.fragments);
}

/** Every minimum of each size, whatever its multiplicity, from the lowest up. */
export function rankingCsv(table: SeriesTable): string {
  const rows = table.rankings.flatMap((isomers) =>
    isomers.map((best) => ({
      search: best.search,
      best,
      marks: marksOf(best.member.point),
      lowest: isomers[0].totals,
    })),
  );
  const above = differences<(typeof rows)[number]>(table, 'above_best', ({ best, lowest }) =>
    difference(best.totals, lowest),
  );
  return csvOf([...TOTALS, ...above, ...closingColumns(table)], rows);
}
