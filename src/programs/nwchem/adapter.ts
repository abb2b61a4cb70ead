import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { atomicNumbersOf } from '../../chemistry/prototype.js';
import { sum } from '../../chemistry/vectors.js';
import { quote } from '../../formats/numbers.js';
import type { Adapter, Rescue } from '../adapter.js';
import { memoryForCoresMb } from '../default-memory.js';
import { findByVariable, findIn, findOnPath } from '../executables.js';
import { fileStem, isLoneAtom, jobInput, MPI_ENVIRONMENT, plainFiles, standardOutputFile } from '../job-input.js';
import type { Calculation, Job, Reading } from '../job.js';
import { corePotentialBlock } from './core-potentials.js';
import { readNwchemDipoleDerivatives, readNwchemHessian, readNwchemOutput } from './reader.js';

/** `B3LYP/6-31G*`, then any lines of NWChem's own. */
const METHOD = /^([^/\n]+)\/ *(\S[^\n]*)([^]*)$/;
const THEORIES: Readonly<Record<string, string>> = {
  HF: 'scf',
  SCF: 'scf',
  RHF: 'scf',
  UHF: 'scf',
  MP2: 'mp2',
  CCSD: 'ccsd',
  'CCSD(T)': 'ccsd(t)',
};

/** NWChem knows these common functionals only by their two halves. */
const HALVES: Readonly<Record<string, string>> = {
  PBE: 'xpbe96 cpbe96',
  BLYP: 'becke88 lyp',
  TPSS: 'xtpss03 ctpss03',
};
/** NWChem accepts these, and silently leaves out their MP2 part unless it is also told `dftmp2`. */
const DOUBLE_HYBRID = /\bmp2\b|2\w*-?plyp/i;
const EARLIER_ORBITALS = 'previous.movecs';

const DAMPING = 'damping and a level shift';
const QUADRATIC = 'a quadratic SCF';
const CORE_GUESS = 'the core guess';

// A lone process needs neither Open MPI's daemon nor its search for networks, which take longer than a small job.
const SERIAL_ENVIRONMENT = { OMPI_MCA_ess_singleton_isolated: '1', OMPI_MCA_pml: 'ob1', OMPI_MCA_btl: 'self' };

// Internal coordinates often fail on clusters, and symmetry would turn the molecule away from its Hessian.
function template(operations: readonly string[], driver?: string): string {
  return `start %(root)s
echo
permanent_dir .
scratch_dir .
memory total %(memory_per_process)d mb
charge %(charge)d
geometry units angstrom noautosym noautoz nocenter
%(xyz)s
end
scf
  %(reference)s
  nopen %(spin_polarization)d
  maxiter %(max_scf)d
end
dft
  mult %(multiplicity)d
  iterations %(max_scf)d
end
${driver === undefined ? '' : `driver\n  maxiter %(max_opt)d\n${driver}end\n`}%(method)s
${operations.map((operation) => `task %(theory)s ${operation}`).join('\n')}
`;
}

function partsOf(method: string): { name: string; basis: string; ownLines: string; theory: string } {
  const [name = '', basis = '', ownLines = ''] = METHOD.exec(method)?.slice(1) ?? [];
  return { name, basis, ownLines, theory: THEORIES[name.trim().toUpperCase()] ?? 'dft' };
}

/** The module that calculates the method for these electrons. */
function moduleOf({ method, prototype, charge, multiplicity }: Calculation): string {
  const { theory } = partsOf(method);
  // A single electron has no correlation, and the correlated modules stop on it.
  if (theory !== 'dft' && sum(atomicNumbersOf(prototype)) - charge < 2) return 'scf';
  // The module `ccsd` is for closed shells alone.
  return theory.startsWith('ccsd') && multiplicity > 1 ? 'tce' : theory;
}

function describeMethodFault(calculation: Calculation): string | undefined {
  const { method, singlePointOnly } = calculation;
  if (!METHOD.test(method)) {
    return `NWChem's method is a functional (or HF, MP2, CCSD or CCSD(T)), a slash and a basis set, such as B3LYP/6-31G*; found ${quote(method)}`;
  }
  const { name, theory, ownLines } = partsOf(method);
  if (theory.startsWith('ccsd') && !singlePointOnly)
    return `NWChem has no analytic gradients for ${name}; use it in a stage with \`job single_point\``;
  return moduleOf(calculation) === 'tce' &&
    /^\s*ccsd\s[^]*^\s*freeze\b/im.test(ownLines) &&
    !/^\s*tce\b/im.test(ownLines)
    ? "an open shell runs in NWChem's module tce, which ignores the block `ccsd`; freeze the core in a block `tce` too"
    : undefined;
}

/** The method as lines of input. */
function methodLines({ calculation }: Job): string {
  const { name, basis, ownLines, theory } = partsOf(calculation.method);
  const coupledCluster = moduleOf(calculation) === 'tce' ? `\ntce\n  ${theory}\nend` : '';
  const lacksMp2 = DOUBLE_HYBRID.test(name) && !/\bdftmp2\b/i.test(ownLines);
  const functional =
    theory === 'dft'
      ? `\ndft\n  xc ${HALVES[name.trim().toUpperCase()] ?? name}\n${lacksMp2 ? '  dftmp2\n' : ''}end`
      : '';
  return `basis spherical\n  * library ${basis}\nend${functional}${coupledCluster}${ownLines}`;
}

/** The lines that start and converge this attempt's SCF. A guess of the user's own stands. */
function scfLines(job: Job, input: string, hasOrbitals: boolean): string[] {
  const rescue = job.rescues?.at(-1);
  const guess = rescue === CORE_GUESS ? 'hcore' : hasOrbitals ? EARLIER_ORBITALS : undefined;
  return [
    ...(guess && !/\bvectors\b/i.test(input) ? [`vectors input ${guess} output ${fileStem(job)}.movecs`] : []),
    ...(rescue === DAMPING ? ['convergence damp 60 ncydp 15 lshift 0.3'] : []),
    ...(rescue === QUADRATIC ? ['cgmin'] : []),
  ];
}

/** Core potentials, orbitals and rescues go in before the first task, be the input from our template or a user's. */
function inputOf(job: Job, folder: string): string {
  const input = jobInput(nwchem, job);
  const task = /^ *task +(\S+)/im.exec(input);
  if (task === null) return input;
  const [head, tasks] = [input.slice(0, task.index), input.slice(task.index)];
  const lines = scfLines(job, head, existsSync(join(folder, EARLIER_ORBITALS))).map((line) => `  ${line}\n`);
  const block = lines.length === 0 ? '' : `${/^dft$/i.test(task[1]) ? 'dft' : 'scf'}\n${lines.join('')}end\n`;
  const potentials = corePotentialBlock(head, atomicNumbersOf(job.calculation.prototype));
  // The quadratic solver has no analytic Hessian.
  const numerical = tasks.replace(/^( *task +dft +freq\w*) *$/gim, '$1 numerical');
  return head + potentials + block + (job.rescues?.at(-1) === QUADRATIC ? numerical : tasks);
}

function rescues(job: Job, { failure }: Reading): Rescue[] {
  if (failure?.cause !== 'scf') return [];
  const again = { restartFrom: 'previous job', needsNoPlaceholder: true } as const;
  // The Hartree-Fock module converges quadratically already, so all that can change is where it starts.
  if (!/^ *task +dft\b/im.test(jobInput(nwchem, job))) return [{ ...again, name: CORE_GUESS }];
  return [
    { ...again, name: DAMPING },
    { ...again, name: QUADRATIC },
  ];
}

function limitIn(block: RegExp, method: string): number | undefined {
  const written = [...method.matchAll(block)].at(-1)?.[1];
  return written === undefined ? undefined : Number(written);
}

export const nwchem: Adapter = {
  key: 'NWChem',
  defaultMethod: 'B3LYP/3-21G',
  templates: {
    Opt: template(['optimize'], ''),
    Freq: template(['gradient', 'frequencies']),
    ReOpt: template(['optimize'], '  inhess 2\n'),
    SinglePoint: template(['energy']),
  },
  atomTemplate: template(['energy']),
  limitsInMethod: (method) => ({
    maxScf: limitIn(/^\s*(?:scf|dft)\b(?:(?!\bend\b)[^])*?\b(?:maxiter|iterations) +(\d+)/gim, method),
    maxOpt: limitIn(/^\s*driver\b(?:(?!\bend\b)[^])*?\bmaxiter +(\d+)/gim, method),
  }),
  // A damped SCF needs more than NWChem's own 50 cycles.
  defaultLimits: { maxScf: 100 },
  defaultMemoryMb: memoryForCoresMb,
  followsModes: true,
  installHint:
    'Install it (`apt install nwchem`, or `conda install -c conda-forge nwchem`), or set NWCHEM to the path of its executable.',
  find: (env) => findByVariable(env, 'NWCHEM', 'nwchem'),
  check: describeMethodFault,
  placeholders(job) {
    const { name } = partsOf(job.calculation.method);
    const reference = job.calculation.multiplicity > 1 || /^UHF/i.test(name) ? 'uhf' : 'rhf';
    return { theory: moduleOf(job.calculation), reference, method: methodLines(job) };
  },
  launch(job, { executable, folder, env }) {
    const files = plainFiles(job, inputOf(job, folder));
    const { processors } = job.calculation;
    if (processors === 1) return { ...files, executable, args: [files.inputFile], env: SERIAL_ENVIRONMENT };
    // The launcher beside the program is of the MPI that it was built with.
    const launcher = findIn([dirname(executable)], 'mpirun') ?? findOnPath(env, 'mpirun', 'mpiexec') ?? 'mpirun';
    const args = ['-np', String(processors), executable, files.inputFile];
    return { ...files, executable: launcher, args, env: MPI_ENVIRONMENT };
  },
  restartFiles(job) {
    const hessian = `${fileStem(job)}.hess`;
    const orbitals = { from: `${fileStem(job)}.movecs`, to: EARLIER_ORBITALS, required: false };
    return [
      orbitals,
      ...(job.kind === 'ReOpt' && !isLoneAtom(job) ? [{ from: hessian, to: hessian, required: true }] : []),
    ];
  },
  outputFile: standardOutputFile,
  readOutput: readNwchemOutput,
  readHessian: (job, folder) => readNwchemHessian(join(folder, `${fileStem(job)}.hess`), 3 * job.atoms.length),
  readDipoleDerivatives: (job, folder) =>
    readNwchemDipoleDerivatives(join(folder, `${fileStem(job)}.fd_ddipole`), 3 * job.atoms.length),
  rescues,
  remedy: ({ cause }) => (cause === 'scf' ? 'Check charge and multiplicity, and set `max_scf 300`.' : undefined),
};
