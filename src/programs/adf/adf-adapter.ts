import type { Adapter, Environment, Rescue } from '../adapter.js';
import { findIn } from '../executables.js';
import { continuesEarlierJob, fileStem, jobInput, standardOutputFile } from '../job-input.js';
import type { Job, Reading } from '../job.js';
import { scmLaunch } from './launch.js';
import {
  ADF_DEFAULT_METHOD,
  ADF_SCF_CYCLES,
  adfPlaceholders,
  limitsInAdfMethod,
  NEW_GUESS,
  scfRescues,
  splitGeometry,
} from './method.js';
import { readScmOutput } from './reader.js';

const OPTIMISATION = 'Geometry\n  Iterations %(max_opt)d\n%(geometry_options)sEnd\n';
const ANALYTIC = 'AnalyticalFreq\nEnd\nScanFreq -1000 0';
const NUMERICAL = 'Geometry\n  Frequencies\nEnd';
const NUMERICAL_RESCUE = 'numerical frequencies';

/** ADF has analytic second derivatives for LDA and the common GGAs alone. */
const WITHOUT_ANALYTIC_HESSIAN =
  /^ *(?:Hybrid|MetaGGA|MetaHybrid|HartreeFock|Model|XCFun)\b|^ *GGA\b.*\b(?:m?PW\w*|mPBE|PBEsol|HTBS|KT[12]|SSB-D|XLYP)\b/im;
/** SCM reports wrong analytic frequencies for open shells with PBE's correlation, from ADF 2006 until 2019.307. */
const PBE_CORRELATION = /^ *GGA\b.*\b(?:(?:O|R|rev)?PBEc?|S12g)\b/im;

function template(task: string): string {
  return `Title %(root)s
Atoms
%(xyz)s
End
Charge %(charge)d %(spin_polarization)d
%(unrestricted)s
%(method)s
%(scf)s
${task}End Input
`;
}

/** The release that made a block of `Restart` also brought the program `ams`. */
function restartKey(file: string, env: Environment): string {
  return env.ADFBIN && !findIn([env.ADFBIN], 'ams') ? `Restart ${file}\n` : `Restart\n  File ${file}\nEnd\n`;
}

function isNumerical({ calculation: { method, multiplicity }, rescues }: Job): boolean {
  const isOpenShell = multiplicity > 1 || /^ *unrestricted/im.test(method);
  return (
    rescues?.includes(NUMERICAL_RESCUE) ||
    WITHOUT_ANALYTIC_HESSIAN.test(method) ||
    (isOpenShell && PBE_CORRELATION.test(method))
  );
}

/** A restart file also brings its geometry, so an Opt from other coordinates cannot take its orbitals. */
function restarts(job: Job): boolean {
  return continuesEarlierJob(job) && !job.rescues?.includes(NEW_GUESS);
}

function rescues(job: Job, failed: Reading): Rescue[] {
  const cause = failed.failure?.cause;
  if (cause === 'scf') return scfRescues(job, failed);
  if (job.kind !== 'Freq' || (cause !== 'abort' && cause !== 'input')) return [];
  const numerical: Rescue[] = isNumerical(job) ? [] : [{ name: NUMERICAL_RESCUE, restartFrom: 'previous job' }];
  const newGuess: Rescue = { name: NEW_GUESS, restartFrom: 'nothing' };
  return /restart|symmetr/i.test(failed.failure?.detail ?? '') ? [newGuess, ...numerical] : [...numerical, newGuess];
}

/** ADF up to 2019, before it became an engine of AMS. */
export const adf: Adapter = {
  key: 'ADF',
  defaultMethod: ADF_DEFAULT_METHOD,
  templates: {
    Opt: template(OPTIMISATION),
    Freq: template('%(frequencies)s\n%(restart)s'),
    ReOpt: template(`${OPTIMISATION}%(restart)s`),
    SinglePoint: template(''),
  },
  atomTemplate: template(''),
  followsModes: true,
  // Older releases integrate more finely in a frequency job than in an optimisation.
  sameEnergyHartree: 1e-3,
  installHint: 'Source adfrc.sh or adfbashrc.sh, which sets ADFBIN. For releases from 2020 on, write `program AMS`.',
  find: (env) => findIn([env.ADFBIN], 'adf'),
  defaultLimitsFor: (atomCount) => ({ maxScf: ADF_SCF_CYCLES, maxOpt: Math.max(50, 6 * atomCount) }),
  limitsInMethod: limitsInAdfMethod,
  placeholders(job, env) {
    const { geometry, rest } = splitGeometry(job.calculation.method);
    const own = geometry.split('\n').filter((line) => !/^ *(?:Iterations\b|$)/i.test(line));
    const options = [...(/^ *Converge\b/im.test(geometry) ? [] : ['Converge E=1e-4']), ...own];
    return {
      ...adfPlaceholders(job, rest),
      geometry_options: options.map((line) => `  ${line.trim()}\n`).join(''),
      frequencies: isNumerical(job) ? NUMERICAL : ANALYTIC,
      restart: restarts(job) ? restartKey(`${fileStem(job)}.t21`, env) : '',
    };
  },
  launch: (job, { executable, env }) => scmLaunch(job, executable, jobInput(adf, job, env)),
  restartFiles(job) {
    const to = `${fileStem(job)}.t21`;
    return restarts(job)
      ? [{ from: 'TAPE21', to, required: job.kind === 'ReOpt' || jobInput(adf, job).includes(to) }]
      : [];
  },
  outputFile: standardOutputFile,
  readOutput: readScmOutput,
  rescues,
};
