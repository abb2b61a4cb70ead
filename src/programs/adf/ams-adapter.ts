import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Adapter, Rescue } from '../adapter.js';
import { findIn } from '../executables.js';
import { fileStem, isLoneAtom, jobInput, standardOutputFile } from '../job-input.js';
import type { Job, Reading } from '../job.js';
import { AMS_ENERGY, AMS_FREQUENCIES, amsInput, amsOptimisation, amsSteps, scmLaunch } from './launch.js';
import {
  ADF_DEFAULT_METHOD,
  ADF_SCF_CYCLES,
  adfPlaceholders,
  atomLinesWithMasses,
  limitsInAdfMethod,
  NEW_GUESS,
  scfRescues,
} from './method.js';
import { readScmOutput } from './reader.js';

const ENGINE = '%(restart)sEngine ADF\n%(unrestricted)s\n%(method)s\n%(scf)s';
const FROM_HESSIAN = '  InitialHessian\n    Type FromFile\n    File %(root)s.previous.rkf\n  End\n';
const SPIN_POLARIZATION = /(?:^|\n) *SpinPolarization +(\S+).*/i;

const previousFile = (job: Job): string => `${fileStem(job)}.previous.rkf`;
const engineRestart = (job: Job): string => `EngineRestart ${previousFile(job)}\n`;
const takesOrbitals = (job: Job): boolean =>
  job.kind !== 'SinglePoint' && !isLoneAtom(job) && !job.rescues?.includes(NEW_GUESS);

function rescues(job: Job, failed: Reading): Rescue[] {
  const cause = failed.failure?.cause;
  if (cause === 'scf') return scfRescues(job, failed);
  if (job.kind === 'SinglePoint') return [];
  // The engine may refuse a restart file, as one of another symmetry.
  const mayBeRestart =
    (cause === 'abort' || cause === 'input') &&
    (job.kind !== 'Opt' || /restart|symmetr/i.test(failed.failure?.detail ?? ''));
  return mayBeRestart ? [{ name: NEW_GUESS, restartFrom: job.kind === 'ReOpt' ? 'previous job' : 'nothing' }] : [];
}

/** AMS from 2020 on, with the ADF engine. */
export const ams: Adapter = {
  key: 'AMS',
  defaultMethod: ADF_DEFAULT_METHOD.replace('SCF VWN', 'VWN'),
  templates: {
    Opt: amsInput(amsOptimisation(), ENGINE),
    Freq: amsInput(AMS_FREQUENCIES, ENGINE),
    ReOpt: amsInput(amsOptimisation(FROM_HESSIAN), ENGINE),
    SinglePoint: amsInput(AMS_ENERGY, ENGINE),
  },
  atomTemplate: amsInput(AMS_ENERGY, ENGINE),
  followsModes: true,
  writesMasses: true,
  installHint: 'Source amsbashrc.sh, which sets AMSBIN. For releases up to 2019, write `program ADF`.',
  find: (env) => findIn([env.AMSBIN], 'ams'),
  defaultLimitsFor: (atomCount) => ({ maxScf: ADF_SCF_CYCLES, maxOpt: amsSteps(atomCount) }),
  limitsInMethod: limitsInAdfMethod,
  check({ method, multiplicity }) {
    const unpaired = Number(SPIN_POLARIZATION.exec(method)?.[1] ?? multiplicity - 1);
    if (unpaired === multiplicity - 1) return undefined;
    return `the method's SpinPolarization contradicts multiplicity ${multiplicity}; leave it out, and set \`multiplicity\``;
  },
  placeholders(job) {
    const { unrestricted, ...rest } = adfPlaceholders(job, job.calculation.method.replace(SPIN_POLARIZATION, ''));
    const spin = `Unrestricted Yes\nSpinPolarization ${job.calculation.multiplicity - 1}`;
    const restart = job.kind !== 'Opt' && takesOrbitals(job) ? engineRestart(job) : '';
    return { ...rest, xyz: atomLinesWithMasses(job), unrestricted: unrestricted && spin, restart };
  },
  launch(job, { executable, folder, env }) {
    const continues = job.kind === 'Opt' && existsSync(join(folder, previousFile(job)));
    return scmLaunch(job, executable, jobInput(ams, job, env, continues ? { restart: engineRestart(job) } : {}));
  },
  restartFiles(job) {
    if (job.kind !== 'ReOpt' && !takesOrbitals(job)) return [];
    const input = jobInput(ams, job);
    // The engine's file has the orbitals and the Hessian, and bears the engine's name.
    const engine = /^ *Engine +(\w+)/im.exec(input)?.[1].toLowerCase() ?? 'adf';
    const to = previousFile(job);
    return [{ from: `${fileStem(job)}.results/${engine}.rkf`, to, required: input.includes(to) }];
  },
  outputFile: standardOutputFile,
  readOutput: readScmOutput,
  rescues,
};
