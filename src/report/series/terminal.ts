import { signed } from '../../formats/composition.js';
import { banner } from '../../formats/status-line.js';
import type { Summary } from '../../search/results.js';
import { searchesOf, type PlannedSearch, type SeriesPlan } from '../../search/series/plan.js';
import { seriesSummaryOf, type SeriesResults } from '../../search/series/results.js';
import type { SearchPhase } from '../../search/series/schedule.js';
import { energyUnitsOf, inUnit } from '../energy-units.js';
import { describeLevel } from '../levels.js';
import { textTable, type Column } from '../text-table.js';
import { plural } from '../wording.js';
import type { Quantity, Triple } from './energetics.js';
import { seriesTable, type SeriesTable } from './table.js';

type Row = SeriesTable['clusters'][number];

export function planLines(plan: SeriesPlan): string[] {
  const columns: Column<PlannedSearch>[] = [
    { heading: 'Search', cell: ({ name }) => name, text: true },
    { heading: 'Of', cell: ({ formula }) => formula, text: true },
    { heading: 'Charge', cell: ({ charge }) => signed(charge) },
    { heading: 'Multiplicity', cell: ({ multiplicity }) => String(multiplicity) },
  ];
  return [banner('SERIES'), ...textTable(columns, searchesOf(plan)), ...plan.skipped];
}

export function phaseLine(name: string, phase: SearchPhase, summary: Summary | undefined): string {
  const best = summary?.best ? `${summary.best.name} at ${summary.best.energy.toFixed(9)} Eh` : 'no minimum';
  const lines: Record<SearchPhase, string> = {
    waiting: `${name} waits.`,
    'first turn': banner(`SEARCH ${name}`),
    held: `${name} has done its matings, and waits for the seeds of its neighbours.`,
    'second turn': banner(`SEARCH ${name}, SECOND TURN`),
    finished: `${name} has ended, with ${best}.`,
  };
  return lines[phase];
}

function tableLines({ clusters, calculation, results, rankedBy }: SeriesTable): string[] {
  if (!calculation) return [];
  const [unit] = energyUnitsOf(calculation);
  const column = (label: string, quantity: Quantity, tripleOf: (row: Row) => Triple): Column<Row> => ({
    heading: `${label} ${quantity}`,
    cell: (row) => (tripleOf(row)[quantity] === null ? '' : inUnit(tripleOf(row)[quantity] as number, unit)),
  });
  const { units } = results.state.plan;
  const columns: Column<Row>[] = [
    { heading: 'Cluster', cell: ({ search }) => search.formula, text: true },
    { heading: '2S+1', cell: ({ search }) => String(search.multiplicity) },
    { heading: 'Best', cell: ({ best }) => best?.member.point.name ?? '', text: true },
    { heading: 'E/Eh', cell: ({ best }) => best?.totals.E?.toFixed(6) ?? '' },
    ...(clusters.some((row) => !row.isLowestSpin && row.best)
      ? [column('Above lowest', rankedBy, (row) => row.aboveLowestSpin)]
      : []),
    ...(units.length > 0 ? [column('Binding', 'E', (row) => row.binding)] : []),
    ...(units.length === 1
      ? (['E', 'H', 'G'] as const).map((quantity) => column('Step', quantity, (row) => row.stepwise[0]))
      : []),
    { heading: '', cell: ({ marks }) => marks.join('; '), text: true },
  ];
  const level = describeLevel({ calculation, programVersion: null });
  return [
    `At ${level}. Differences are in ${unit.label}, and H and G at ${results.settings.temperature} K.`,
    ...textTable(columns, clusters),
  ];
}

/** What a finished series prints last. `pathOf` gives the path of a file in the output folder. */
export function seriesEpilogue(results: SeriesResults, pathOf: (file: string) => string): string {
  const table = seriesTable(results);
  const summary = seriesSummaryOf(results);
  const { name } = results.settings;
  return [
    banner('TIMINGS'),
    `Wall time       ${summary.wall_seconds.toFixed(1)} s, with ${summary.slots} in parallel`,
    `In programs     ${summary.program_seconds.toFixed(1)} s, for ${plural(summary.minimisations, 'minimisation')}, frequencies included`,
    banner('BEST OF EACH SEARCH'),
    ...tableLines(table),
    ...table.warnings.map((warning) => `WARNING: ${warning}`),
    banner('DONE'),
    summary.stop_reason === 'stopped'
      ? 'The series was stopped. The same command runs the searches that it left.'
      : 'All searches have ended.',
    `Energies        ${pathOf(`${name}_series.csv`)}`,
    `Report          ${pathOf(`${name}_report.html`)}`,
    'Each search has its structures, and a report of its own, in the folder of its name.',
  ].join('\n');
}
