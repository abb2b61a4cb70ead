import { quote } from '../../formats/numbers.js';
import { packageFile } from '../../system/package-files.js';
import type { Adapter, Rescue } from '../adapter.js';
import { memoryForCoresMb } from '../default-memory.js';
import { jobInput, plainFiles, standardOutputFile } from '../job-input.js';
import type { Job, Reading } from '../job.js';
import { findPython } from '../python/interpreter.js';
import { readScriptOutput } from '../python/reader.js';
import { scriptPlaceholders } from '../python/script-input.js';
import { faultInInputs } from './preflight.js';

const ORBITALS_FILE = 'orbitals.npz';
const CARTESIAN = 'Cartesian coordinates';
/** These rescues are tried in turn, and each has its value of `scf_algorithm`. */
const SCF_ALGORITHMS: Readonly<Record<string, string>> = {
  'damping and a level shift': 'level_shift',
  'a second-order SCF': 'second_order',
};

function template(task: string, settings = ''): string {
  return `task ${task}
method %(method)s
charge %(charge)d
multiplicity %(multiplicity)d
memory_mb %(pyscf_memory)d
max_scf %(max_scf)d
scf_tolerance_hartree 1e-9
scf_algorithm %(scf_algorithm)s
${settings}atoms
%(xyz)s
`;
}

/** An optimisation goes on from its last good step, whose geometry and orbitals the failed attempt has left. */
function rescues({ kind }: Job, { failure, atoms }: Reading): Rescue[] {
  const start = { restartFrom: 'last attempt', ...(kind === 'Opt' && atoms && { atoms }) } as const;
  if (failure?.cause === 'scf') return Object.keys(SCF_ALGORITHMS).map((name) => ({ name, ...start }));
  return failure?.symptom === 'geometry' ? [{ name: CARTESIAN, ...start }] : [];
}

export const pyscf: Adapter = {
  key: 'PySCF',
  defaultMethod: 'PBE/def2-SVP',
  templates: {
    Opt: template('optimise', 'max_steps %(max_opt)d\nconvergence GAU\ncoordinates %(coordinates)s\n'),
    Freq: template('frequencies'),
    SinglePoint: template('energy'),
  },
  atomTemplate: template('energy'),
  // A damped SCF needs more than PySCF's own 50 cycles, and geomeTRIC's own limit is 300 steps.
  defaultLimits: { maxScf: 100, maxOpt: 300 },
  defaultMemoryMb: memoryForCoresMb,
  followsModes: true,
  writesMasses: true,
  installHint:
    'Install it (`pip install pyscf geometric pyscf-dispersion`), or set PYSCF_PYTHON to the path of a Python that has it.',
  find: (env) => findPython(env, 'PYSCF_PYTHON', 'pyscf'),
  check: ({ method }) =>
    /^[^/]+\/\s*\S/.test(method)
      ? undefined
      : `PySCF's method is a functional (or HF, MP2 or CCSD(T)), a slash and a basis set, such as PBE/def2-SVP; found ${quote(method)}`,
  preflight: (calculation, kinds, env) => faultInInputs(pyscf, calculation, kinds, env),
  placeholders: (job) => ({
    ...scriptPlaceholders(job),
    // PySCF takes its limit as a hint and overruns it, so a quarter is held back.
    pyscf_memory: Math.ceil(0.75 * job.calculation.memoryMb),
    scf_algorithm: job.rescues?.map((name) => SCF_ALGORITHMS[name]).findLast(Boolean) ?? 'diis',
    coordinates: job.rescues?.includes(CARTESIAN) ? 'cart' : 'tric',
  }),
  launch(job, { executable, folder }) {
    const files = plainFiles(job, jobInput(pyscf, job));
    const args = ['-u', packageFile('assets/pyscf_job.py'), files.inputFile];
    // PySCF's integrals go with the job's folder, and are removed with it.
    return { ...files, executable, args, env: { PYSCF_TMPDIR: folder } };
  },
  restartFiles: () => [{ from: ORBITALS_FILE, to: ORBITALS_FILE, required: false }],
  outputFile: standardOutputFile,
  readOutput: (path) => readScriptOutput('PySCF', path),
  rescues,
  remedy: ({ cause }) => (cause === 'scf' ? 'Check charge and multiplicity, and set `max_scf 300`.' : undefined),
};
