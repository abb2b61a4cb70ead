import { Layout } from '../archive/layout.js';
import { readSeriesResults, readSeriesState } from '../archive/series-record.js';
import { writeSeriesFiles } from '../report/series/files.js';
import type { SearchResults } from '../search/results.js';
import type { SeriesInput } from '../search/series/read-series.js';
import { UserError } from '../system/errors.js';
import { outputFolder } from './output-folder.js';

/** Writes the files of each search with `writeSearch`, and then those of the series. */
export function reportSeries(
  { largest: { settings } }: SeriesInput,
  writeSearch: (results: SearchResults, folder: string) => void,
): void {
  const layout = new Layout(outputFolder(), settings.name);
  const state = readSeriesState(layout);
  if (!state) {
    throw new UserError(
      `There is no series named ${layout.name} in ${layout.outputFolder}. Run it first, or set OUT_DIR to its output folder.`,
    );
  }
  const results = readSeriesResults(layout, state, settings);
  for (const [name, search] of results.searches) writeSearch(search, layout.ofSearch(name).outputFolder);
  for (const path of writeSeriesFiles(results, layout.outputFolder)) console.log(`Wrote ${path}`);
}
