import { join } from 'node:path';
import type { SeriesResults } from '../../search/series/results.js';
import { writeAtomically } from '../../system/files.js';
import { seriesHtml } from '../html.js';
import { collectSeriesPageData } from './collect-page-data.js';
import { fragmentsCsv, rankingCsv, seriesCsv } from './csv.js';
import { seriesTable } from './table.js';

/** Writes the tables and the report of a series, and gives the paths, the report's last. */
export function writeSeriesFiles(results: SeriesResults, outputFolder: string): string[] {
  const table = seriesTable(results);
  const files = {
    'series.csv': seriesCsv(table),
    'series_ranking.csv': rankingCsv(table),
    ...(table.fragments.length > 0 && { 'series_fragments.csv': fragmentsCsv(table) }),
    'report.html': seriesHtml(collectSeriesPageData(table)),
  };
  return Object.entries(files).map(([ending, content]) => {
    const path = join(outputFolder, `${results.settings.name}_${ending}`);
    writeAtomically(path, content);
    return path;
  });
}
