import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { SearchResults } from '../../search/results.js';
import { banner } from '../../formats/status-line.js';
import { closingSummary } from '../closing-summary.js';
import { plural } from '../wording.js';

const WHY: Readonly<Record<string, string>> = {
  matings: 'all matings are done',
  unchanged: 'the population stayed unchanged',
  target_energy: 'the target energy is reached',
  stopped: 'it was stopped',
  jobs_failing: 'its first jobs all failed',
};

function nextSteps({ settings, search }: SearchResults, inputFile: string): string[] {
  if (settings.max_freq === 0) return [];
  if (search.population.length === 0) {
    return [
      'No minimum was found. Try more builds, or a higher max_opt or max_freq; "keep_fail 1" keeps failed outputs.',
    ];
  }
  const restarts = settings.restart !== 0 && settings.reoptimize === 0;
  return [
    `Next: open the report in a browser. To search on from this population, run ${inputFile} again` +
      (restarts ? '.' : ', with "restart 1" and no "reoptimize".'),
  ];
}

export function pathFromHere(outputFolder: string, file: string): string {
  const fromHere = relative('.', join(outputFolder, file));
  return fromHere.startsWith('..') ? join(outputFolder, file) : fromHere;
}

/** What a finished search prints last. */
export function epilogue(results: SearchResults, outputFolder: string, inputFile: string): string {
  const { summary, settings, search, stages, warnings } = results;
  const { fileRoot } = stages.findLast(({ population }) => population.length > 0) ?? search;
  const files =
    settings.max_freq === 0
      ? { Structures: `${fileRoot}_aborted.xyz` }
      : {
          Structures: `${fileRoot}_population.xyz`,
          Energies: `${fileRoot}_population.csv`,
          'Free energies': `${fileRoot}_thermo.csv`,
          'IR spectra': `${fileRoot}_ir_curves.csv`,
          Report: `${settings.name}_report.html`,
        };
  return [
    banner('TIMINGS'),
    `Wall time       ${summary.wall_seconds.toFixed(1)} s, with ${summary.slots} in parallel`,
    `In programs     ${summary.program_seconds.toFixed(1)} s, for ${plural(summary.minimisations, 'minimisation')}, frequencies included`,
    ...(search.population.length > 0 && settings.max_freq > 0
      ? [banner('BEST STRUCTURES'), closingSummary(results).trimEnd()]
      : []),
    ...warnings.map((warning) => `WARNING: ${warning}`),
    banner('DONE'),
    `The search ended since ${WHY[summary.stop_reason ?? '']}.`,
    ...Object.entries(files)
      .filter(([, file]) => existsSync(join(outputFolder, file)))
      .map(([label, file]) => `${label.padEnd(16)}${pathFromHere(outputFolder, file)}`),
    ...nextSteps(results, inputFile),
  ].join('\n');
}
