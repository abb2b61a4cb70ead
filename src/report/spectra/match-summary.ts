import type { SearchResults } from '../../search/results.js';
import { levelsOf } from '../levels.js';
import { rankPopulation } from '../ranking.js';
import { textTable, type Column } from '../text-table.js';
import { percentage, withoutControls } from '../wording.js';
import { compareWith } from './comparison.js';
import { lineShapeOf, measurementOf, NO_INTENSITIES, spectraOf } from './level-spectra.js';
import type { MatchedIsomer } from './match.js';

const SHOWN = 5;

const COLUMNS: Column<MatchedIsomer>[] = [
  { heading: '#', cell: (_, i) => String(i + 1) },
  { heading: 'name', text: true, cell: ({ name }) => name },
  { heading: 'match', cell: ({ match }) => match?.toFixed(3) ?? '-' },
  { heading: 'population', cell: ({ fraction }) => (fraction === null ? '-' : percentage(fraction)) },
];

/** Lines for the terminal on how the isomers of the last level match the measured spectrum, if there is one. */
export function matchSummary(results: SearchResults): string[] {
  const { settings } = results;
  const { spectrum, fault } = measurementOf(settings);
  if (spectrum === null) return fault === null ? [] : [withoutControls(fault)];
  const level = levelsOf(results).findLast(({ population }) => population.length > 0) ?? results.search;
  const spectra = spectraOf(results, rankPopulation(level, settings.temperature));
  if (spectra === null) return [`The measured spectrum was not compared. ${NO_INTENSITIES}`];
  const { matched, averageMatch, notes } = compareWith(spectrum, spectra.isomers, lineShapeOf(settings));
  return [
    `Match to the measured IR spectrum, with ir_scale ${settings.ir_scale} and ir_width ${settings.ir_width}`,
    ...textTable(COLUMNS, matched.slice(0, SHOWN)),
    ...(averageMatch === null ? [] : [`  The Boltzmann average has a match of ${averageMatch.toFixed(3)}.`]),
    ...[...notes, ...spectra.notes].map((note) => `  ${note}`),
  ].map(withoutControls);
}
