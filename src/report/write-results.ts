import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { MeasuredSpectrum } from '../formats/measured-spectrum.js';
import { writeAtomically } from '../system/files.js';
import type { SearchResults } from '../search/results.js';
import { collectPageData } from './collect-page-data.js';
import { reportHtml } from './html.js';
import { levelsOf } from './levels.js';
import { extendedXyzFrames, thermoCsv } from './member-files.js';
import { rankPopulation, type Ranking } from './ranking.js';
import { compareWith } from './spectra/comparison.js';
import { curvesCsv, matchCsv, sticksCsv } from './spectra/csv-files.js';
import { lineShapeOf, measurementOf, spectraOf } from './spectra/level-spectra.js';

/** The content of each file by its ending. It is undefined for a file that these results do not have. */
type Files = Record<string, string | Iterable<string> | undefined>;

function filesOf(results: SearchResults, ranking: Ranking, measured: MeasuredSpectrum | null): Files {
  const shape = lineShapeOf(results.settings);
  const isomers = spectraOf(results, ranking)?.isomers;
  const comparison = isomers && measured ? compareWith(measured, isomers, shape) : undefined;
  return {
    'thermo.csv': thermoCsv(ranking),
    'population.extxyz': extendedXyzFrames(ranking),
    'ir_sticks.csv': isomers && sticksCsv(isomers, shape),
    'ir_curves.csv': isomers && curvesCsv(isomers, shape, comparison),
    'ir_match.csv': comparison && matchCsv(comparison.matched, comparison.averageMatch, shape),
  };
}

/** Writes what goes beside the libraries, and gives the paths, the report's last. */
export function writeResultFiles(results: SearchResults, outputFolder: string): string[] {
  const { settings } = results;
  const write = (fileName: string, content: Files[string]): string[] => {
    const path = join(outputFolder, fileName);
    // A file that an earlier report wrote would otherwise pass for a result of this one.
    if (content === undefined) rmSync(path, { force: true });
    else writeAtomically(path, content);
    return content === undefined ? [] : [path];
  };
  const measurement = measurementOf(settings);
  const rankings = levelsOf(results).map((level) => rankPopulation(level, settings.temperature));
  return [
    ...rankings.flatMap((ranking) =>
      Object.entries(filesOf(results, ranking, measurement.spectrum)).flatMap(([ending, content]) =>
        write(`${ranking.level.fileRoot}_${ending}`, content),
      ),
    ),
    ...write(`${settings.name}_report.html`, reportHtml(collectPageData(results, rankings, measurement))),
  ];
}
