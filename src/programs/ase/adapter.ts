import { dirname } from 'node:path';
import { quote } from '../../formats/numbers.js';
import { packageFile } from '../../system/package-files.js';
import type { Adapter } from '../adapter.js';
import { jobInput, plainFiles, standardOutputFile } from '../job-input.js';
import { findPython } from '../python/interpreter.js';
import { readScriptOutput } from '../python/reader.js';
import { scriptPlaceholders } from '../python/script-input.js';

function template(task: string, settings = ''): string {
  return `task ${task}\ncalculator %(method)s\ncharge %(charge)d\nmultiplicity %(multiplicity)d\n${settings}atoms\n%(xyz)s\n`;
}

export const ase: Adapter = {
  key: 'ASE',
  defaultMethod: 'ase.calculators.emt.EMT',
  defaultLimits: { maxOpt: 1000 },
  templates: {
    Opt: template('optimise', 'optimiser BFGS\nmax_steps %(max_opt)d\nmax_force_ev_per_angstrom 0.001\n'),
    Freq: template('frequencies', 'step_angstrom 0.005\n'),
    SinglePoint: template('energy'),
  },
  atomTemplate: template('energy'),
  followsModes: true,
  writesMasses: true,
  staysAlive: true,
  isModelPotential: ({ method }) => /\b(?:lj|morse)\b/i.test(method),
  installHint: 'Install it (`pip install ase`), or set ASE_PYTHON to the path of a Python that has it.',
  find: (env) => findPython(env, 'ASE_PYTHON', 'ase'),
  check: ({ method }) =>
    /^[A-Za-z_][\w.]* *(?:\(.*\))?$/s.test(method)
      ? undefined
      : `ASE's method names a calculator, such as EMT or tblite.ase.TBLite(method="GFN2-xTB"); found ${quote(method)}`,
  placeholders: scriptPlaceholders,
  launch(job, { executable }) {
    const files = plainFiles(job, jobInput(ase, job));
    const args = ['-u', packageFile('assets/ase_job.py'), files.inputFile, dirname(job.rootPath)];
    return { ...files, executable, args };
  },
  outputFile: standardOutputFile,
  readOutput: (path) => readScriptOutput('ASE', path),
  remedy: ({ cause }) =>
    cause === 'scf'
      ? 'Check charge and multiplicity. max_scf does not reach a calculator: raise its own limit or temperature in method.'
      : undefined,
};
