import { accessSync, constants, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { upgradeResult } from '../archive/format-1.js';
import type { Environment } from '../programs/adapter.js';
import type { Calculation, Job } from '../programs/job.js';
import { findAdapter } from '../programs/registry.js';
import type { JobRequest, ScreeningResult } from '../search/job-protocol.js';
import { stepName } from '../search/tasks.js';
import { isDiskFull, isDiskFullError } from '../system/disk.js';
import { readJsonIfWhole } from '../system/files.js';
import type { Logger } from '../system/logger.js';
import { builtinCalculator } from './builtin-calculator.js';
import type { Calculator, Computed, JobContext } from './calculator.js';
import { CorePool } from './core-pool.js';
import { JobProcess } from './job-process.js';
import { programCalculator } from './program-calculator.js';
import { ResidentPool } from './resident-pool.js';
import { removeBulkyFiles } from './scratch.js';
import { screenOnBuiltin, screenOnProgram } from './screening.js';
import { JobThreads } from './threads.js';

export interface RunnerOptions {
  readonly scratchFolder: string;
  readonly cores: number;
  readonly env: Environment;
  readonly logger: Logger;
}

export interface FinishedJob {
  readonly result: Computed | ScreeningResult;
  readonly outputPath: string | null;
}

type Request = Omit<JobRequest, 'calculation'>;

const RESULT_FILE = 'result.json';

function subfolders(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? join(folder, entry.name) : [],
    );
  } catch {
    return [];
  }
}

/** Gives the folder that has a finished job's output and restart files. */
function lastAttemptOf(folder: string, result = readJsonIfWhole<Computed>(join(folder, RESULT_FILE))): string {
  return result?.lastAttempt ? join(dirname(folder), result.lastAttempt) : folder;
}

/** Runs each job at most once, in the folder `<search>/<task>/<step>`, however often Temporal asks for it. */
export class JobRunner {
  readonly cores: CorePool;
  private readonly running = new Map<
    string,
    { request: Request; ending: AbortController; end: Promise<FinishedJob> }
  >();
  private readonly threads: JobThreads;
  private readonly residents: ResidentPool;
  private isClosed = false;

  constructor(private readonly options: RunnerOptions) {
    this.cores = new CorePool(options.cores);
    this.threads = new JobThreads(options.cores);
    this.residents = new ResidentPool(options.cores);
  }

  hasBegun(request: Request): boolean {
    return this.running.has(this.folderOf(request)) || existsSync(this.folderOf(request));
  }

  /** Says whether this machine has the program, and a scratch folder with room. */
  isFitFor(program: string): boolean {
    const { scratchFolder, env } = this.options;
    try {
      mkdirSync(scratchFolder, { recursive: true, mode: 0o700 });
      accessSync(scratchFolder, constants.W_OK);
      return !isDiskFull(scratchFolder) && (program === 'builtin' || findAdapter(program)?.find(env) !== undefined);
    } catch {
      return false;
    }
  }

  async run(request: Request, calculation: Calculation): Promise<FinishedJob> {
    if (this.isClosed) throw new DOMException('The worker is ending.', 'AbortError');
    const folder = this.folderOf(request);
    const known = this.running.get(folder);
    if (known) return Object.assign(known, { request }).end;
    const ending = new AbortController();
    const { work } = request;
    const context: JobContext = {
      ...{ folder, env: this.options.env, logger: this.options.logger, signal: ending.signal },
      previousFolder:
        'job' in work && work.previousStep ? lastAttemptOf(join(dirname(folder), work.previousStep)) : null,
      timeLimitSeconds: () => (this.running.get(folder)?.request ?? request).timeLimitSeconds,
    };
    const end = this.execute(request, calculation, context).finally(() => this.running.delete(folder));
    this.running.set(folder, { request, ending, end });
    return end;
  }

  /** Ends the jobs of one task, or of a whole search, and removes their files. Returns whether there were any. */
  async release(searchId: string, task = ''): Promise<boolean> {
    const folder = join(this.options.scratchFolder, searchId, task);
    await this.endJobs(folder);
    if (!existsSync(folder)) return false;
    await rm(folder, { recursive: true, force: true, maxRetries: 2 });
    return true;
  }

  /** Ends every program. The files stay, so that a job that had finished is found again. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.endJobs(this.options.scratchFolder);
    await Promise.all([this.threads.close(), this.residents.close()]);
    for (const folder of subfolders(this.options.scratchFolder)) await rmdir(folder).catch(() => undefined);
  }

  private async endJobs(parent: string): Promise<void> {
    const jobs = [...this.running].flatMap(([folder, job]) => (folder.startsWith(`${parent}/`) ? job : []));
    for (const { ending } of jobs) ending.abort();
    await Promise.allSettled(jobs.map(({ end }) => end));
    // A killed worker may have left programs that nothing has adopted.
    const launched = (folder: string): string[] =>
      existsSync(join(folder, 'job.json')) ? [folder] : subfolders(folder).flatMap(launched);
    await Promise.all(launched(parent).map(async (folder) => JobProcess.adopt(folder)?.end()));
  }

  private folderOf({ searchId, step }: Request): string {
    return join(this.options.scratchFolder, searchId, step.name, stepName(step));
  }

  private calculatorFor(searchId: string, calculation: Calculation): Calculator {
    const { program } = calculation;
    const adapter = findAdapter(program);
    if (adapter?.staysAlive) return programCalculator(adapter, this.residents.launcherFor(searchId, calculation));
    if (adapter) return programCalculator(adapter);
    if (program === 'builtin') return builtinCalculator(this.threads);
    throw new Error(`This worker knows no program ${program}.`);
  }

  private async execute(
    { searchId, step, work }: Request,
    wanted: Calculation,
    context: JobContext,
  ): Promise<FinishedJob> {
    const calculator = this.calculatorFor(searchId, wanted);
    const once = async <T>(label: string, folder: string, compute: () => Promise<T>): Promise<T> => {
      const known = readJsonIfWhole<object>(join(folder, RESULT_FILE));
      // Release 0.1.0 stored less of a job's cost, and an upgraded search may find its finished jobs.
      if (known) return upgradeResult(known, step.kind, wanted) as T;
      const text = JSON.stringify(await compute());
      keepResult(folder, text);
      context.logger.verbose(`Job ${step.name}/${label} finished.`);
      // A result passes through JSON in both cases, so that it is the same whether or not a crash came between.
      return JSON.parse(text) as T;
    };
    const result = await once(stepName(step), context.folder, () =>
      this.cores.using<FinishedJob['result']>(wanted.processors, context.signal, (processors) => {
        const calculation = { ...wanted, processors };
        context.logger.verbose(`Job ${step.name}/${stepName(step)} began.`);
        if ('job' in work) return calculator.compute({ ...work.job, calculation }, context);
        if (calculation.program === 'builtin') return screenOnBuiltin({ ...work, calculation }, this.threads, context);
        return screenOnProgram({ ...work, calculation }, this.threads, context, (root, atoms) => {
          const folder = join(context.folder, root);
          const job: Job = { kind: 'Opt', root, rootPath: work.rootPath ?? join(folder, root), atoms, calculation };
          return once(root, folder, () => calculator.compute(job, { ...context, folder }));
        });
      }),
    );
    if (!('job' in work) || 'round' in result) return { result, outputPath: null };
    const path = join(
      lastAttemptOf(context.folder, result),
      calculator.outputFile({ ...work.job, calculation: wanted }),
    );
    return { result, outputPath: existsSync(path) ? path : null };
  }
}

/** The result is on its way to the record in any case, so a full disk must not hold it up. */
function keepResult(folder: string, text: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (isDiskFull(folder)) removeBulkyFiles(dirname(folder));
    writeFileSync(join(folder, RESULT_FILE), text);
  } catch (error) {
    if (!isDiskFullError(error)) throw error;
    removeBulkyFiles(dirname(folder));
  }
}
