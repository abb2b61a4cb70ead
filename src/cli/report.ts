import { Layout } from '../archive/layout.js';
import { readResults } from '../archive/record-reader.js';
import { readSeriesResults, readSeriesState } from '../archive/series-record.js';
import { UserError } from '../system/errors.js';
import { readReportSettings } from '../search/input/input.js';
import type { Settings } from '../search/input/keywords.js';
import type { SearchResults } from '../search/results.js';
import { readSeries } from '../search/series/read-series.js';
import { writeSeriesFiles } from '../report/series/files.js';
import { matchSummary } from '../report/spectra/match-summary.js';
import { writeResultFiles } from '../report/write-results.js';
import { outputFolder } from './output-folder.js';

/** These keywords need no new calculation, so they are taken as they now stand. */
function writeSearch(results: SearchResults, now: Settings, folder: string): void {
  const { temperature, ir_scale, ir_width, ir_measured } = now;
  const shown = { ...results, settings: { ...results.settings, temperature, ir_scale, ir_width, ir_measured } };
  const lines = [...matchSummary(shown), ...writeResultFiles(shown, folder).map((path) => `Wrote ${path}`)];
  for (const line of lines) console.log(line);
}

/** Writes the report and the files beside the libraries, from all that a search or a series has recorded so far. */
export async function report(file: string): Promise<void> {
  const series = readSeries(file);
  const settings = series?.largest.settings ?? readReportSettings(file);
  const layout = new Layout(outputFolder(), settings.name);
  const absent = new UserError(
    `There is no ${series ? 'series' : 'search'} named ${layout.name} in ${layout.outputFolder}. Run it first, or set OUT_DIR to its output folder.`,
  );
  if (!series) {
    const results = readResults(layout.outputFolder, layout.name);
    if (!results) throw absent;
    return writeSearch(results, settings, layout.outputFolder);
  }
  const state = readSeriesState(layout);
  if (!state) throw absent;
  const results = readSeriesResults(layout, state, settings);
  for (const [name, search] of results.searches) writeSearch(search, settings, layout.ofSearch(name).outputFolder);
  for (const path of writeSeriesFiles(results, layout.outputFolder)) console.log(`Wrote ${path}`);
}
