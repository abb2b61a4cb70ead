import { readResults } from '../archive/record-reader.js';
import { UserError } from '../system/errors.js';
import { readReportSettings } from '../search/input/input.js';
import { matchSummary } from '../report/spectra/match-summary.js';
import { writeResultFiles } from '../report/write-results.js';
import { outputFolder } from './output-folder.js';

/** Writes the report and the files beside the libraries, from all that a search has recorded so far. */
export async function report(file: string): Promise<void> {
  const { name, temperature, ir_scale, ir_width, ir_measured } = readReportSettings(file);
  const folder = outputFolder();
  const results = readResults(folder, name);
  if (results === undefined) {
    throw new UserError(
      `There is no search named ${name} in ${folder}. Run it first, or set OUT_DIR to its output folder.`,
    );
  }
  // These keywords need no new calculation, so they are taken as they now stand.
  const now = { ...results, settings: { ...results.settings, temperature, ir_scale, ir_width, ir_measured } };
  const lines = [...matchSummary(now), ...writeResultFiles(now, folder).map((path) => `Wrote ${path}`)];
  for (const line of lines) console.log(line);
}
