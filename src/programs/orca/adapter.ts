import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import type { Adapter, Environment } from '../adapter.js';
import { memoryForCoresMb } from '../default-memory.js';
import { findByVariable, findIn } from '../executables.js';
import {
  continuesEarlierJob,
  fileStem,
  isLoneAtom,
  jobInput,
  MPI_ENVIRONMENT,
  plainFiles,
  standardOutputFile,
} from '../job-input.js';
import { headOf } from '../reading/lines.js';
import { DEFAULT_METHOD, hasOrbitals, orcaPlaceholders, previousOrbitalsFile, TEMPLATES } from './input.js';
import { limitsInOrcaMethod } from './method.js';
import { readOrcaDipoleDerivatives, readOrcaHessian, readOrcaOutput } from './reader.js';
import { orcaRemedy, orcaRescues } from './rescues.js';

const OPT_OUTPUT = 'previous.Opt.out';
const BANNER_BYTES = 20_000;

/** GNOME's screen reader, a Python script, has the same name. */
function isScreenReader(path: string): boolean {
  return /^#!.*python/.test(headOf(path, 100));
}

function find(env: Environment): string | undefined {
  const path = env.ORCA
    ? findByVariable(env, 'ORCA', 'orca')
    : (env.PATH ?? '')
        .split(delimiter)
        .flatMap((folder) => findIn([folder], 'orca') ?? [])
        .find((candidate) => !isScreenReader(candidate));
  // ORCA looks for its modules beside the path that it was called by.
  return path && realpathSync(path);
}

export const orca: Adapter = {
  key: 'ORCA',
  defaultMethod: DEFAULT_METHOD,
  templates: TEMPLATES,
  atomTemplate: TEMPLATES.SinglePoint,
  followsModes: true,
  installHint: 'Set ORCA to the folder that holds the executable `orca`. It is available from orcaforum.kofo.mpg.de.',
  find,
  defaultLimitsFor: (atomCount) => ({ maxScf: 125, maxOpt: Math.max(50, 3 * atomCount) }),
  limitsInMethod: limitsInOrcaMethod,
  defaultMemoryMb: memoryForCoresMb,
  placeholders: (job) => orcaPlaceholders(job, continuesEarlierJob(job) && hasOrbitals(job)),
  launch(job, { executable, folder, env }) {
    // ORCA 2 has no analytic Hessian for DFT, and no option that tells its version.
    const isVersion2 = /Program Version 2\./.test(headOf(join(folder, OPT_OUTPUT), BANNER_BYTES));
    const continues = job.kind === 'Opt' && existsSync(join(folder, previousOrbitalsFile(job)));
    const overrides = { ...(continues && orcaPlaceholders(job, true)), ...(isVersion2 && { freq: 'NumFreq' }) };
    const files = plainFiles(job, jobInput(orca, job, env, overrides));
    const path = [dirname(executable), env.PATH].filter(Boolean).join(delimiter);
    return {
      ...files,
      executable,
      args: [files.inputFile],
      env: { ...MPI_ENVIRONMENT, PATH: path },
    };
  },
  restartFiles(job) {
    if (isLoneAtom(job) || job.kind === 'SinglePoint') return [];
    const [stem, to] = [fileStem(job), previousOrbitalsFile(job)];
    const orbitals = hasOrbitals(job) ? [{ from: `${stem}.gbw`, to, required: jobInput(orca, job).includes(to) }] : [];
    if (job.kind === 'Opt') return orbitals;
    if (job.kind === 'Freq') return [...orbitals, { from: standardOutputFile(job), to: OPT_OUTPUT, required: false }];
    const hessians = [`${stem}.hess`, `${stem}.previous.hess`].map((to) => ({
      from: `${stem}.hess`,
      to,
      required: true,
    }));
    return [...orbitals, ...hessians];
  },
  outputFile: standardOutputFile,
  readOutput: readOrcaOutput,
  readHessian: (job, folder) => readOrcaHessian(join(folder, `${fileStem(job)}.hess`), 3 * job.atoms.length),
  readDipoleDerivatives: (job, folder) =>
    readOrcaDipoleDerivatives(join(folder, `${fileStem(job)}.hess`), 3 * job.atoms.length),
  rescues: orcaRescues,
  remedy: orcaRemedy,
};
