// npm run bench:series -- [--systems LJ,Si] [--seeds N]
// Runs each series with seeds from the neighbours and without, and counts each search's minimisations until it first
// has the lowest energy that any of the runs found for it. A search that never gets there counts in full.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { Layout } from '../src/archive/layout.js';
import { readSeriesState } from '../src/archive/series-record.js';
import { sum } from '../src/chemistry/vectors.js';
import { inScratchFolder, printHeadings, printRow, runProduct } from './product.js';
import { perHit } from './search-systems.js';

const SYSTEMS: Readonly<Record<string, { input: string; hitHartree: number }>> = {
  LJ: { input: 'composition Ar 14-22\nprogram builtin\nmethod LJ\n3D 4\nmatings 26', hitHartree: 1e-4 },
  Si: {
    input:
      'composition Si 8-10\nmultiplicity 1 3\nprogram xtb\nmethod GFN2 --opt tight\nstrategy adaptive\nfreq_window 3 kcal/mol\n3D 3\nmatings 7',
    hitHartree: 2e-4,
  },
};

const { values } = parseArgs({
  options: {
    systems: { type: 'string', default: Object.keys(SYSTEMS).join() },
    seeds: { type: 'string', default: '3' },
  },
});

/** After each job of one search: the minimisations so far, and its energy if it verified a minimum. */
type Course = { minimisations: number; energyHartree: number }[];

function courseOf(record: string): Course {
  let minimisations = 0;
  const lines = readFileSync(record, 'utf8').trimEnd().split('\n');
  return lines.map((line) => {
    const event = JSON.parse(line) as { minimisations?: number; verdict?: string; energyHartree: number };
    minimisations += event.minimisations ?? 0;
    return { minimisations, energyHartree: event.verdict === 'minimum' ? event.energyHartree : Infinity };
  });
}

function runSeries(input: string): Promise<Course[]> {
  return inScratchFolder(async (folder) => {
    await runProduct(folder, input);
    const layout = new Layout(folder, 'c');
    return (readSeriesState(layout)?.plan.clusters ?? []).map(({ name }) => courseOf(layout.ofSearch(name).record));
  });
}

printHeadings('Series', 'series_seeds', 'Hits', 'Minimisations to the hit, by seed', 'Per hit', 'In all');
for (const name of values.systems.split(',')) {
  const { input, hitHartree } = SYSTEMS[name];
  const runs = new Map<number, Course[][]>([
    [3, []],
    [0, []],
  ]);
  for (const [count, series] of runs) {
    for (let seed = 1; seed <= Number(values.seeds); seed++)
      series.push(await runSeries(`${input}\ncharge 0\nparallel 1\nseed ${seed}\nseries_seeds ${count}\n`));
  }
  const all = [...runs.values()].flat();
  const lowestOf = (index: number): number =>
    Math.min(...all.flatMap((run) => run[index].map((step) => step.energyHartree)));
  for (const [count, series] of runs) {
    const outcomes = series.map((run) =>
      run.map((course, index) => {
        const hit = course.find(({ energyHartree }) => energyHartree <= lowestOf(index) + hitHartree);
        const total = course[course.length - 1].minimisations;
        return { isHit: hit !== undefined, spent: hit?.minimisations ?? total, total };
      }),
    );
    const searches = outcomes.flat();
    const hits = searches.filter(({ isHit }) => isHit).length;
    const bySeed = outcomes.map((run) => sum(run.map(({ spent }) => spent))).join(', ');
    const spent = searches.map((search) => search.spent);
    printRow(
      name,
      count,
      `${hits} of ${searches.length}`,
      bySeed,
      perHit(spent, hits, 1),
      sum(searches.map(({ total }) => total)),
    );
  }
}
