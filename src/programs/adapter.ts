import type { Structure } from '../chemistry/geometry.js';
import type { Vector } from '../chemistry/vectors.js';
import type { TemplateValues } from '../formats/template.js';
import type { Calculation, Failure, Job, JobKind, Reading } from './job.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** How to start one job. The process runs in the job's own folder, and file names are relative to it. */
export interface Launch {
  /** These files are written before the start, each under its key. */
  readonly files: Readonly<Record<string, string>>;
  /** Which of the files is the program's main input. */
  readonly inputFile: string;
  readonly executable: string;
  readonly args: readonly string[];
  /** Standard input is closed unless a file is named. */
  readonly stdinFile?: string;
  /** Takes standard output and standard error. */
  readonly stdoutFile: string;
  /** These variables are added to the worker's environment. The thread counts of OpenMP and BLAS are set already. */
  readonly env?: Readonly<Record<string, string>>;
}

/** A file or folder that the candidate's previous job left, and its name in this job's folder. */
export interface RestartFile {
  readonly from: string;
  readonly to: string;
  /** Without a required file, the job that makes it is run first: an Opt before a Freq, a Freq before a ReOpt. */
  readonly required: boolean;
}

/** Whose restart files an attempt is given. */
export type RestartSource = 'previous job' | 'last attempt' | 'nothing';

/** Another way to run a job that failed. It must leave the level of theory of the job's energy as it is. */
export interface Rescue {
  /** A few words for the user, such as `level shift`. The adapter finds them in `Job.rescues`. */
  readonly name: string;
  readonly restartFrom: RestartSource;
  /** Where the attempt starts, if not where the failed one did. */
  readonly atoms?: Structure;
  /**
   * Names an attempt that runs first, with this name last in `Job.rescues`, and that may be of any level of theory.
   * Only its restart files are used, and its geometry where the job optimises.
   */
  readonly preparation?: string;
  /** True where `launch` carries it out whatever the template. Other rescues are skipped where they would change nothing. */
  readonly needsNoPlaceholder?: boolean;
}

export type CycleLimits = Partial<Pick<Calculation, 'maxScf' | 'maxOpt'>>;

/** A program that runs as a process of its own. */
export interface Adapter {
  /** The value of the `program` keyword. */
  readonly key: string;
  readonly defaultMethod: string;
  /** The built-in input for each kind of job. A program without a ReOpt or a SinglePoint has no template for one. */
  readonly templates: Readonly<Partial<Record<JobKind, string>>>;
  /** Gives the installed version's templates, where versions differ in language. `templates` are the newest's. */
  templatesFor?(env: Environment): Adapter['templates'];
  /** Placeholders that this program spells its own way, or that it alone has. */
  placeholders?(job: Job, env: Environment): TemplateValues;
  /** One energy, for a lone atom, where the program refuses to optimise one. */
  readonly atomTemplate?: string;
  /** These replace the usual 50 where a keyword is unset, and must not be below the program's own defaults. */
  readonly defaultLimits?: CycleLimits;
  /** This replaces `defaultLimits` where the program's own defaults grow with the system. */
  defaultLimitsFor?(atomCount: number, method: string): CycleLimits;
  /** The limits that the user wrote into the method. They overrule the keywords too. */
  limitsInMethod?(method: string): CycleLimits;
  /** Gives the whole job's memory, where the input has no `memory`. */
  defaultMemoryMb?(processors: number): number;
  /** How far the energy of a Freq may be from that of its Opt, where the usual 10⁻⁴ Eh is too strict. */
  readonly sameEnergyHartree?: number;
  /** True where the input gives the program the isotopes' masses. Without this or `readHessian`, isotopes are refused. */
  readonly writesMasses?: boolean;
  /** True for a potential in units of the user's choosing, whose bonds and vibrations need not be those of chemistry. */
  isModelPotential?(calculation: Calculation): boolean;
  /** False where modes are not displacements of atoms, so that a saddle point is a dead end. */
  readonly followsModes: boolean;
  /** True where the process can take further jobs after its first, in the way that assets/resident.py describes. */
  readonly staysAlive?: boolean;
  /** What to install or set when `find` finds nothing. */
  readonly installHint: string;
  /** The executable's full path. */
  find(env: Environment): string | undefined;
  /** Says what is wrong with a calculation that this program cannot do. */
  check?(calculation: Calculation): string | undefined;
  /** Asks the installed program what is wrong with these kinds of job, without calculating. It may take a second or two. */
  preflight?(calculation: Calculation, kinds: readonly JobKind[], env: Environment): Promise<string | undefined>;
  launch(job: Job, place: { executable: string; folder: string; env: Environment }): Launch;
  restartFiles?(job: Job): readonly RestartFile[];
  /** The file in the job's folder that people read, and that becomes the candidate's `.out`. */
  outputFile(job: Job): string;
  /** Reads any output of this program, as `inspect` does. Bad content gives a failure and never throws. */
  readOutput(path: string): Promise<Reading>;
  /** Reads a job whose results are spread over several files of its folder. Without this, `readOutput` serves. */
  readJob?(job: Job, folder: string): Promise<Reading>;
  /** A frequency job's Cartesian Hessian in Eh/bohr², in the frame of its reading's atoms. Undefined where it has none. */
  readHessian?(job: Job, folder: string): Promise<number[][] | undefined>;
  /** The derivative of the dipole moment along each of the Hessian's 3N coordinates, in e. Undefined where it has none. */
  readDipoleDerivatives?(job: Job, folder: string): Promise<Vector[] | undefined>;
  /** What to try after this attempt has failed, best first. The first that has not been tried is run. */
  rescues?(job: Job, failed: Reading): readonly Rescue[];
  /**
   * True where a fresh SCF from the final orbitals may slide to a lower state, as the Freq's then would. Such an Opt is
   * started again from its own result until its energy stays.
   */
  mayChangeState?(calculation: Calculation): boolean;
  /** What the user can do about a failure, where this program allows better advice than the general one. */
  remedy?(failure: Failure, calculation: Calculation): string | undefined;
}
