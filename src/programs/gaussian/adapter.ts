import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Adapter } from '../adapter.js';
import { memoryForCoresMb } from '../default-memory.js';
import { findIn, findOnPath } from '../executables.js';
import { fileStem, isLoneAtom, jobInput, plainFiles, standardOutputFile } from '../job-input.js';
import type { Job } from '../job.js';
import { readGaussianHessian } from './hessian.js';
import { CARTESIAN, gaussianPlaceholders, TEMPLATES } from './input.js';
import { readGaussianOutput } from './reader.js';
import { gaussianRemedy, gaussianRescues } from './rescues.js';
import { isQuadraticallyConvergent, limitsInRoute, needsBasisSection, parseRoute } from './route.js';

const checkpointOf = (job: Job): string => `${fileStem(job)}.chk`;

function gaussian(key: string, mostProcessors = Infinity): Adapter {
  const rootVariable = `${key}root`;
  const adapter: Adapter = {
    key,
    defaultMethod: 'B3LYP/3-21G',
    templates: TEMPLATES,
    atomTemplate: TEMPLATES.SinglePoint,
    followsModes: true,
    writesMasses: true,
    installHint: `Set ${rootVariable} and source $${rootVariable}/${key}/bsd/${key}.profile, so that \`${key}\` is on PATH.`,
    find: (env) => findIn([env[rootVariable] && join(env[rootVariable], key)], key) ?? findOnPath(env, key),
    // Gaussian's own limit on steps depends on its internal coordinates, and never exceeds this.
    defaultLimitsFor: (atomCount, method) => ({
      maxScf: isQuadraticallyConvergent(parseRoute(method)) ? 512 : 128,
      maxOpt: Math.max(100, 6 * atomCount),
    }),
    limitsInMethod: limitsInRoute,
    defaultMemoryMb: (processors) => memoryForCoresMb(Math.min(processors, mostProcessors)),
    check: ({ method }) =>
      needsBasisSection(method) && parseRoute(method).basis === ''
        ? 'a general basis set follows the route after an empty line, as in `method B3LYP/Gen\\n\\nSi 0\\n6-31G*\\n****`'
        : undefined,
    placeholders: (job) => ({
      ...gaussianPlaceholders(job, false),
      processors: Math.min(job.calculation.processors, mostProcessors),
    }),
    launch(job, { executable, folder, env }) {
      // The checkpoint's Hessian and geometry are in the internal coordinates that have just failed.
      const startsAnew = job.kind === 'ReOpt' && job.rescues?.includes(CARTESIAN);
      const written: Job = startsAnew ? { ...job, kind: 'Opt' } : job;
      const input = jobInput(
        adapter,
        written,
        env,
        gaussianPlaceholders(written, existsSync(join(folder, checkpointOf(job)))),
      );
      // Without a blank line at the end Gaussian stops with "End of file in ZSymb", and editors trim templates.
      const files = plainFiles(job, input.replace(/\n*$/, '\n\n'));
      const own = { GAUSS_SCRDIR: '.', GAUSS_EXEDIR: env.GAUSS_EXEDIR ?? dirname(executable) };
      return { ...files, executable, args: [], stdinFile: files.inputFile, env: own };
    },
    restartFiles(job) {
      const checkpoint = checkpointOf(job);
      if (isLoneAtom(job) || job.kind === 'SinglePoint') return [];
      // A template that keeps its checkpoint elsewhere, or has none, would have every job before it run twice.
      const required = job.kind !== 'Opt' && jobInput(adapter, job).includes(`=${checkpoint}`);
      return [{ from: checkpoint, to: checkpoint, required }];
    },
    outputFile: standardOutputFile,
    readOutput: readGaussianOutput,
    async readHessian(job, folder) {
      const path = join(folder, standardOutputFile(job));
      const { atoms } = await readGaussianOutput(path);
      return atoms ? readGaussianHessian(path, atoms) : undefined;
    },
    rescues: gaussianRescues,
    remedy: gaussianRemedy,
  };
  return adapter;
}

export const g03 = gaussian('g03', 8);
export const g09 = gaussian('g09');
export const g16 = gaussian('g16');
