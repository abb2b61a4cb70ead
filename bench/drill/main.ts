// npm run drill -- [--kills N] [--seed N] [--only builtin|MOPAC|series|faults]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { printHeadings, printRow } from '../product.js';
import { runDrill } from './drill.js';
import { runFaultDrill } from './fault-drill.js';
import { FAULTS } from './faults.js';

const { values } = parseArgs({
  options: {
    kills: { type: 'string', default: '450' },
    seed: { type: 'string', default: '1' },
    only: { type: 'string' },
  },
});

const MOST_RESUME_SECONDS = 10;

const arrangements = (['builtin', 'MOPAC', 'series'] as const)
  .filter((program) => (values.only ?? program) === program)
  .flatMap((program) => [
    { program, parallel: 1, withWorker: false },
    { program, parallel: 2, withWorker: false },
    { program, parallel: 1, withWorker: true },
  ]);

printHeadings(
  ...['Program', 'parallel', 'Jobs run by', 'Kills: run, server, worker, all', 'MOPAC launches', 'Adopted'],
  ...['Seconds to resume: median, most', 'Faults'],
);
for (const [index, arrangement] of arrangements.entries()) {
  const folder = mkdtempSync(join(tmpdir(), 'cluster-search-drill-'));
  const drill = {
    ...arrangement,
    kills: Math.ceil(Number(values.kills) / arrangements.length),
    seed: Number(values.seed) * 1000 + index * 100,
  };
  const { kills, resumeSeconds, launches, adopted, faults } = await runDrill(drill, folder);
  for (const seconds of resumeSeconds) {
    if (seconds > MOST_RESUME_SECONDS) faults.push(`Work went on only after ${seconds.toFixed(1)} s`);
  }
  const sorted = resumeSeconds.toSorted((a, b) => a - b);
  const times = [sorted[sorted.length >> 1], sorted.at(-1)].map((seconds) => seconds?.toFixed(1)).join(', ');
  const cells = [
    drill.program,
    drill.parallel,
    drill.withWorker ? 'a worker' : 'the run',
    Object.values(kills).join(', '),
    launches,
    adopted,
    times,
    faults.length,
  ];
  printRow(...cells);
  conclude(folder, faults);
}

if ((values.only ?? 'faults') === 'faults') {
  console.log(`\nOther faults: ${Object.keys(FAULTS).join('; ')}\n`);
  printHeadings('Jobs run by', 'Most seconds to obey SIGTERM or stop --now', 'Faults');
  for (const withWorker of [false, true]) {
    const folder = mkdtempSync(join(tmpdir(), 'cluster-search-drill-'));
    const { obeySeconds, faults } = await runFaultDrill(folder, withWorker, Number(values.seed) + Number(withWorker));
    printRow(withWorker ? 'a worker' : 'the run', Math.max(...obeySeconds).toFixed(1), faults.length);
    conclude(folder, faults);
  }
}

function conclude(folder: string, faults: readonly string[]): void {
  if (faults.length === 0) return rmSync(folder, { recursive: true });
  console.error(`${faults.join('\n')}\nThe files are in ${folder}.`);
  process.exitCode = 1;
}
