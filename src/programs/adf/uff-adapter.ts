import { basename } from 'node:path';
import type { Adapter, Environment } from '../adapter.js';
import { findIn } from '../executables.js';
import { jobInput, standardOutputFile } from '../job-input.js';
import { readScmOutput } from './reader.js';
import { AMS_ENERGY, AMS_FREQUENCIES, amsInput, amsOptimisation, amsSteps, scmLaunch } from './launch.js';

function driverTemplates(engine: string): Adapter['templates'] {
  return {
    Opt: amsInput(amsOptimisation(), engine),
    Freq: amsInput(AMS_FREQUENCIES, engine),
    SinglePoint: amsInput(AMS_ENERGY, engine),
  };
}

function classicTemplate(runType: string, settings = ''): string {
  return `Title %(root)s\nTask\n  RunType ${runType}\nEnd\nSystem\n  Atoms\n%(xyz)s\n  End\nEnd\n${settings}`;
}

const SINCE_2020 = driverTemplates('Engine ForceField\n  Type UFF');
const DRIVER_BEFORE_2020 = driverTemplates('Engine UFF');
const CLASSIC = {
  Opt: classicTemplate('GO', 'Geometry\n  Iterations %(max_opt)d\nEnd\n'),
  Freq: classicTemplate('Frequencies'),
  SinglePoint: classicTemplate('SP'),
};

/** The newest form first. */
function find(env: Environment): string | undefined {
  return findIn([env.AMSBIN], 'ams') ?? findIn([env.ADFBIN], 'uff', 'ams');
}

/** ADF's universal force field: once the program `uff`, now an engine of AMS. */
export const adfUff: Adapter = {
  key: 'ADFUFF',
  defaultMethod: 'UFF',
  templates: SINCE_2020,
  templatesFor(env) {
    const executable = find(env);
    if (executable === undefined || findIn([env.AMSBIN], 'ams')) return SINCE_2020;
    return basename(executable) === 'uff' ? CLASSIC : DRIVER_BEFORE_2020;
  },
  followsModes: true,
  installHint: 'Source amsbashrc.sh, which sets AMSBIN, or for releases up to 2019 adfrc.sh, which sets ADFBIN.',
  find,
  defaultLimitsFor: (atomCount) => ({ maxOpt: amsSteps(atomCount) }),
  launch: (job, { executable, env }) => scmLaunch(job, executable, jobInput(adfUff, job, env)),
  outputFile: standardOutputFile,
  readOutput: readScmOutput,
};
