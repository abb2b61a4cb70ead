import { existsSync } from 'node:fs';
import { cp, mkdir, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Adapter } from '../programs/adapter.js';
import { readFinishedJob } from '../programs/finished-job.js';
import type { Job, JobResult } from '../programs/job.js';
import { runWithRescues } from '../programs/rescues.js';
import { addCosts, NO_COST, type Cost } from '../search/job-protocol.js';
import { diskFullMessage, lacksRoom } from '../system/disk.js';
import { UserError } from '../system/errors.js';
import { exitCodeOf } from '../system/processes.js';
import { failedJob, overdueJob, type Calculator, type JobContext } from './calculator.js';
import { JobProcess, type Launcher } from './job-process.js';
import { removeBulkyFiles, withRoom } from './scratch.js';

/** A job that is killed this often, as for want of memory, will not get through the next time either. */
const MOST_LAUNCHES = 3;
/** A batch system signals every process of a job at once, and the signal meant for us may be a moment behind. */
const OWN_SIGNAL_MS = 500;
const ROOM_POLL_MS = 1000;

const EXIT_CODES_FROM_OUTSIDE = new Set(
  (['SIGKILL', 'SIGTERM', 'SIGINT', 'SIGHUP', 'SIGXCPU'] as const).map(exitCodeOf),
);

interface AttemptContext extends JobContext {
  readonly launcher: Launcher;
}

function costOf(job: Job, { programSeconds, programGradients }: JobResult): Cost {
  const hessians = Number(job.kind === 'Freq' && job.atoms.length > 1);
  const minimisations = Number(job.kind === 'Opt' || job.kind === 'ReOpt');
  return { ...NO_COST, minimisations, hessians, programSeconds, programGradients: programGradients ?? 1 - hessians };
}

/** Runs each attempt at a job in a folder of its own. Unless the launcher has a better way, each is a new process. */
export function programCalculator(adapter: Adapter, launcher: Launcher = JobProcess.launch): Calculator {
  return {
    outputFile: (job) => adapter.outputFile(job),
    async compute(job, context) {
      const folders: string[] = [];
      let cost = NO_COST;
      const attempt = async (job: Job, folder: string, previousFolder: string | null): Promise<JobResult> => {
        const result = await runProcess(
          adapter,
          job,
          { ...context, folder, previousFolder, launcher },
          cost.programSeconds,
        );
        cost = addCosts(cost, costOf(job, result));
        return result;
      };
      const restartFolderFor = async (job: Job, folder: string, previous: string | null): Promise<string | null> => {
        const maker = jobForRestartFiles(adapter, job, folder, previous);
        if (!maker) return previous;
        context.logger.warn(
          `The ${job.kind} of ${job.root} lacks its restart files. Making them again with a ${maker.kind} job.`,
        );
        const makersFolder = `${folder}-${maker.kind}`;
        await attempt(maker, makersFolder, await restartFolderFor(maker, makersFolder, null));
        return makersFolder;
      };
      const previousFolder = await restartFolderFor(job, context.folder, context.previousFolder);
      const result = await runWithRescues(adapter, job, (job, restartFrom) => {
        const sources = { 'previous job': previousFolder, 'last attempt': folders.at(-1) ?? null, nothing: null };
        const folder = folders.length === 0 ? context.folder : `${context.folder}-${folders.length + 1}`;
        folders.push(folder);
        return attempt(job, folder, sources[restartFrom]);
      });
      return {
        ...result,
        ...cost,
        lastAttempt: folders
          .slice(1)
          .map((folder) => basename(folder))
          .at(-1),
      };
    },
  };
}

/** Gives the job that makes the restart files again, where they went with another worker's disk. */
function jobForRestartFiles(
  adapter: Adapter,
  job: Job,
  folder: string,
  previousFolder: string | null,
): Job | undefined {
  const required = (adapter.restartFiles?.(job) ?? []).filter((file) => file.required);
  const areThere = required.every(({ from }) => previousFolder && existsSync(join(previousFolder, from)));
  if (job.kind === 'Opt' || job.kind === 'SinglePoint' || areThere || JobProcess.adopt(folder)) return undefined;
  return { ...job, kind: job.kind === 'ReOpt' ? 'Freq' : 'Opt', optimisedEnergyHartree: undefined };
}

/** Runs to a result that is the calculation's own. Where the machine is at fault, the program is launched again. */
async function runProcess(
  adapter: Adapter,
  job: Job,
  context: AttemptContext,
  spentSeconds: number,
): Promise<JobResult> {
  const { folder, logger, signal } = context;
  const label = `${job.kind} of ${job.root}`;
  let adopted = JobProcess.adopt(folder);
  if (adopted) logger.verbose(`Adopted the ${label}.`);
  for (let launches = 1; ; adopted = undefined) {
    if (!adopted) await rm(folder, { recursive: true, force: true, maxRetries: 2 });
    const process = adopted ?? (await withRoom(context, () => launch(adapter, job, context)));
    const result = await resultOf(process, adapter, job, context, spentSeconds);
    const cause = result.failure?.cause;
    if (cause === undefined || cause === 'time_limit') return result;
    let what = cause === 'killed' ? 'was killed from outside' : undefined;
    if (!existsSync(join(folder, 'job.json'))) what = 'lost its folder';
    else if (lacksRoom(folder)) {
      await rm(folder, { recursive: true, force: true, maxRetries: 2 });
      removeBulkyFiles(dirname(folder));
      if (await waitedForRoom(context)) continue;
      what = 'filled the disk with its own files';
    } else if (adopted && (cause === 'killed' || cause === 'truncated')) {
      // No worker saw the program end, and a power cut may have cut its output short.
      continue;
    }
    if (what === undefined) return result;
    await sleep(OWN_SIGNAL_MS, undefined, { signal });
    if (launches++ === MOST_LAUNCHES) {
      const failure = {
        cause: what.includes('killed') ? 'killed' : 'abort',
        detail: `${what} ${MOST_LAUNCHES} times`,
      } as const;
      return failedJob(failure, result.exitCode, result.programSeconds);
    }
    logger.warn(`The ${label} ${what}. Running it again.`);
  }
}

/** Says whether the disk stayed full without the job's files, so that the job is not to blame. */
async function waitedForRoom({ folder, logger, signal }: JobContext): Promise<boolean> {
  if (!lacksRoom(dirname(folder))) return false;
  logger.warn(diskFullMessage(dirname(folder)));
  while (lacksRoom(dirname(folder))) await sleep(ROOM_POLL_MS, undefined, { signal });
  return true;
}

async function resultOf(
  process: JobProcess,
  adapter: Adapter,
  job: Job,
  context: JobContext,
  spentSeconds: number,
): Promise<JobResult> {
  const ending = await process.wait(context.signal, () => (context.timeLimitSeconds() ?? Infinity) - spentSeconds);
  const programSeconds = process.seconds();
  if (ending === 'time_limit') return overdueJob(context, programSeconds);
  const exitCode = process.exitCode() ?? exitCodeOf('SIGKILL');
  if (EXIT_CODES_FROM_OUTSIDE.has(exitCode)) {
    return failedJob({ cause: 'killed', detail: 'ended by a signal' }, exitCode, programSeconds);
  }
  return { ...(await readFinishedJob(adapter, job, context.folder)), exitCode, programSeconds, gradients: 0 };
}

async function launch(
  adapter: Adapter,
  job: Job,
  { folder, previousFolder, env, signal, launcher }: AttemptContext,
): Promise<JobProcess> {
  const executable = adapter.find(env);
  if (executable === undefined) throw new UserError(`${adapter.key} is no longer found. ${adapter.installHint}`);
  for (const { from, to } of adapter.restartFiles?.(job) ?? []) {
    if (previousFolder && existsSync(join(previousFolder, from))) {
      await cp(join(previousFolder, from), join(folder, to), { recursive: true });
    }
  }
  const plan = adapter.launch(job, { executable, folder, env });
  for (const [name, content] of Object.entries(plan.files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
  signal.throwIfAborted();
  const threads = String(job.calculation.processors);
  const threadCounts = { OMP_NUM_THREADS: threads, OPENBLAS_NUM_THREADS: threads, MKL_NUM_THREADS: threads };
  return launcher(folder, plan, { ...env, ...threadCounts, ...plan.env });
}
