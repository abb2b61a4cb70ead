import { SeriesHandle } from '../app/attach-series.js';
import { SearchHandle } from '../app/attach.js';
import { readSettings } from '../search/input/input.js';
import { readSeriesSettings } from '../search/series/read-series.js';
import { outputFolder } from './output-folder.js';

/** The search, or the series, that `run` on this input file would work on. */
export function searchOf(inputFile: string): SearchHandle | SeriesHandle {
  const series = readSeriesSettings(inputFile);
  if (series) return new SeriesHandle(outputFolder(), series.name);
  return new SearchHandle(outputFolder(), readSettings(inputFile).name);
}
