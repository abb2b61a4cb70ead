import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Job, JobResult } from '../programs/job.js';
import { NO_COST } from '../search/job-protocol.js';
import { overdueJob, type Calculator } from './calculator.js';
import { withRoom } from './scratch.js';
import type { JobThreads } from './threads.js';

const OUTPUT_FILE = 'builtin.out';

/** The built-in potentials, each job on a thread. */
export function builtinCalculator(threads: JobThreads): Calculator {
  return {
    outputFile: () => OUTPUT_FILE,
    async compute(job, context) {
      const { result: reading, seconds } = await threads.run<JobResult>('builtinJob', job, context);
      const result = reading ? { ...reading, exitCode: 0, programSeconds: seconds } : overdueJob(context, seconds);
      await withRoom(context, () => writeFileSync(join(context.folder, OUTPUT_FILE), describeJob(job, result)));
      return { ...NO_COST, minimisations: Number(job.kind === 'Opt' || job.kind === 'ReOpt'), ...result };
    },
  };
}

function describeJob({ kind, root, calculation }: Job, reading: JobResult): string {
  const { energyHartree, gradients, failure, atoms, frequenciesPerCm } = reading;
  const column = (value: number): string => value.toFixed(10).padStart(18);
  return [
    `${kind} of ${root} with builtin ${calculation.method}`,
    `Gradients: ${gradients}`,
    ...(failure ? [`Failed: ${failure.detail}`] : []),
    `Energy / Eh: ${energyHartree?.toFixed(9) ?? 'none'}`,
    'Geometry / Angstrom:',
    ...(atoms ?? []).map(({ element, x, y, z }) => element.padEnd(3) + [x, y, z].map(column).join('')),
    ...(frequenciesPerCm
      ? ['Frequencies / cm-1:', ...frequenciesPerCm.map((value) => value.toFixed(2).padStart(12))]
      : []),
    '\n',
  ].join('\n');
}
