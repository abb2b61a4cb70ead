import type { Structure } from '../chemistry/geometry.js';
import { fillTemplate, type TemplateValues } from '../formats/template.js';
import type { Adapter, Environment, Launch } from './adapter.js';
import type { Job } from './job.js';

/** The candidate's name as a job's files bear it. Programs choke on most characters other than these. */
export function fileStem(job: Job): string {
  return job.root.replace(/[^\w+-]|^[+-]/gu, '_');
}

export function coordinateLines(atoms: Structure, afterEach = ''): string {
  return atoms
    .map(({ element, x, y, z }) =>
      [element.padEnd(2), ...[x, y, z].map((value) => value.toFixed(10).padStart(16) + afterEach)].join(' '),
    )
    .join('\n');
}

/** The placeholders of cluster 1.2, one of our own, and the adapter's. */
export function placeholderValues(adapter: Adapter, job: Job, env: Environment): TemplateValues {
  const { charge, multiplicity, method, processors, memoryMb, maxScf, maxOpt } = job.calculation;
  return {
    xyz: coordinateLines(job.atoms),
    charge,
    multiplicity,
    spin_polarization: multiplicity - 1,
    method,
    processors,
    memory: memoryMb,
    max_scf: maxScf,
    max_opt: maxOpt,
    root: fileStem(job),
    rootpath: job.rootPath,
    // Programs that take a limit for each process overrun it, so a quarter is held back.
    memory_per_process: Math.max(1, Math.floor((0.75 * memoryMb) / processors)),
    ...adapter.placeholders?.(job, env),
  };
}

/** A lone atom has nothing to optimise and no vibrations, and many programs refuse to try: all its jobs are one energy. */
export function isLoneAtom(job: Job): boolean {
  return job.atoms.length === 1;
}

/** Whether the job moves the atoms. */
export function optimises(job: Job): boolean {
  return (job.kind === 'Opt' || job.kind === 'ReOpt') && !isLoneAtom(job);
}

/** Whether the job needs the orbitals or the Hessian that the job before it left. */
export function continuesEarlierJob(job: Job): boolean {
  return (job.kind === 'Freq' || job.kind === 'ReOpt') && !isLoneAtom(job);
}

/** A user has no template for a lone atom, and so that of the Opt serves for its Freq too. */
export function userTemplateOf(job: Job): string | undefined {
  return job.calculation.templates?.[isLoneAtom(job) && job.kind !== 'SinglePoint' ? 'Opt' : job.kind];
}

export function builtInTemplates(adapter: Adapter, env: Environment): Adapter['templates'] {
  return adapter.templatesFor?.(env) ?? adapter.templates;
}

/** The text of a job's input: the user's template or else the adapter's, filled in. */
export function jobInput(adapter: Adapter, job: Job, env: Environment = {}, overrides: TemplateValues = {}): string {
  const builtIn = builtInTemplates(adapter, env);
  const forAtom = isLoneAtom(job) && job.kind !== 'SinglePoint';
  const template = userTemplateOf(job) ?? (forAtom ? (adapter.atomTemplate ?? builtIn.Opt) : builtIn[job.kind]);
  if (template === undefined) throw new Error(`${adapter.key} has no ${job.kind} job.`);
  return fillTemplate(template, { ...placeholderValues(adapter, job, env), ...overrides }).replace(/\n?$/, '\n');
}

/** Splits a method at its blanks, and keeps what is quoted together. */
export function methodWords(method: string): string[] {
  return method.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
}

/** Most programs have their output in this file. */
export function standardOutputFile(job: Job): string {
  return `${fileStem(job)}.out`;
}

/** The files of a program that takes one input and writes to standard output. */
export function plainFiles(job: Job, input: string): Pick<Launch, 'files' | 'inputFile' | 'stdoutFile'> {
  const inputFile = `${fileStem(job)}.inp`;
  return { files: { [inputFile]: input }, inputFile, stdoutFile: standardOutputFile(job) };
}

/**
 * For programs whose `processors` are MPI ranks, which must not start threads as well. Every launcher would bind its
 * ranks from the first core on, so that jobs side by side would share those cores and leave the others idle.
 */
export const MPI_ENVIRONMENT = {
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
  MKL_NUM_THREADS: '1',
  OMPI_MCA_hwloc_base_binding_policy: 'none',
  PRTE_MCA_hwloc_default_binding_policy: 'none',
  I_MPI_PIN: 'off',
  // Open MPI counts physical cores, where we were given hardware threads.
  OMPI_MCA_rmaps_base_oversubscribe: '1',
  PRTE_MCA_rmaps_default_mapping_policy: ':oversubscribe',
} as const;
