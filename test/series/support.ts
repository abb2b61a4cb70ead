import { readSeries } from '../../src/search/series/read-series.js';
import { scratchFolder } from '../support/folders.js';

export function seriesOf(text: string | Uint8Array) {
  return readSeries('run.in', scratchFolder({ 'run.in': text }))!;
}

/** Each row by its headings. No cell of these tests holds a comma. */
export function rowsOf(csv: string) {
  const [headings, ...rows] = csv
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(headings.map((heading, index) => [heading, cells[index]])));
}
