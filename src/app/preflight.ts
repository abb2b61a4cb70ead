// Finds a mistake in any level of theory before the first job. Only a program can judge its method, so it is asked.
import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Layout } from '../archive/layout.js';
import { buildCluster } from '../genetics/build.js';
import { randomStream } from '../genetics/random.js';
import { availableCores } from '../jobs/cores.js';
import { JobRunner } from '../jobs/job-runner.js';
import type { Adapter } from '../programs/adapter.js';
import { isExplainedByChemistry } from '../programs/failures.js';
import type { Calculation, Failure, JobKind } from '../programs/job.js';
import { findAdapter } from '../programs/registry.js';
import { jobKindsOf } from '../programs/user-templates.js';
import { contactsOf, screeningLevelOf } from '../search/calculation.js';
import { isSameLevel } from '../search/level-of-theory.js';
import { namedLevelsOf, stageBlocksOf } from '../search/named-stages.js';
import { calculationsOf, fileRootOf, FIRST_STAGE, type Setup } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import { InputError, type Problem } from '../system/errors.js';
import { ownFolder } from '../system/owner-only.js';
import type { RunOptions } from './run-search.js';

/** A program refuses its input within moments. One that is still calculating after this long has accepted it. */
const TRIAL_SECONDS = 5;
const TRIALS_ID = 'trials';

type Options = Pick<RunOptions, 'input' | 'cwd' | 'env' | 'cores' | 'logger' | 'signal'>;

interface Level {
  /** It is null for the search's own level and for screening, whose first jobs follow at once. */
  readonly stage: string | null;
  readonly calculation: Calculation;
  readonly adapter: Adapter;
  readonly kinds: readonly JobKind[];
  readonly line: number | undefined;
}

/** The levels that this machine has the program for, and that the record does not show to have been checked. */
function levelsToCheck(setup: Setup, earlier: SearchState | undefined, { input, cwd, env }: Options): Level[] {
  const checked = earlier && earlier.stopReason !== 'jobs_failing' ? calculationsOf(earlier.setup) : [];
  const named = namedLevelsOf(input, cwd).map(({ block, level: { lines } }, index) => ({
    stage: block?.name ?? null,
    calculation: setup.stages[index].calculation,
    line: lines.method ?? lines.program,
  }));
  const { screening } = setup;
  if (screening) named.push({ stage: null, calculation: screening, line: screeningLevelOf(input).lines.method });
  return named.flatMap((level) => {
    const { calculation } = level;
    const adapter = findAdapter(calculation.program);
    const isChecked = checked.some(
      (other) => isSameLevel(other, calculation) && other.singlePointOnly === calculation.singlePointOnly,
    );
    if (isChecked || adapter?.find(env) === undefined) return [];
    const kinds = calculation === screening ? (['Opt'] as const) : jobKindsOf(adapter, calculation.singlePointOnly);
    return { ...level, adapter, kinds };
  });
}

/** The trial is of the real composition, since a basis set or a method may lack one of its elements. */
async function failureOfTrial(level: Level, layout: Layout, runner: JobRunner): Promise<Failure | undefined> {
  const { calculation, adapter, kinds, stage } = level;
  const kind = calculation.templates || !adapter.templates.SinglePoint ? kinds[0] : 'SinglePoint';
  const root = `${fileRootOf(layout.name, stage ?? FIRST_STAGE.name)}_trial`;
  let failure: Failure | null = null;
  // One build may be to blame for its failure in a way that the program does not tell, but hardly two.
  for (const cycle of [1, 2]) {
    const atoms = buildCluster(contactsOf(calculation), 3, 1, randomStream(cycle, 'trial'));
    const work = { job: { kind, root, rootPath: layout.output(root), atoms }, previousStep: null };
    const request = { searchId: TRIALS_ID, step: { name: root, kind, cycle }, work, timeLimitSeconds: TRIAL_SECONDS };
    ({ failure } = (await runner.run(request, calculation)).result);
    if (failure === null || failure.cause === 'time_limit' || isExplainedByChemistry(failure)) return undefined;
  }
  return failure ?? undefined;
}

async function faultOf(level: Level, layout: Layout, runner: JobRunner, options: Options): Promise<string | undefined> {
  const { calculation, adapter, kinds, stage } = level;
  const { env, logger } = options;
  if (adapter.preflight) return adapter.preflight(calculation, kinds, env);
  if (stage === null || runner.cores.size === 0) return undefined;
  logger.info(`Checking the method of stage ${stage} with a trial job of up to ${TRIAL_SECONDS} s.`);
  const failure = await failureOfTrial(level, layout, runner);
  const help = '"test 1" runs such a job and keeps its output.';
  if (failure?.cause === 'input')
    return `${adapter.key} refuses the input of stage ${stage}: ${failure.detail}. Mend the stage's method; ${help}`;
  if (failure)
    logger.warn(`A trial job of stage ${stage} failed, and so may all (${failure.cause}: ${failure.detail}). ${help}`);
  return undefined;
}

function namesakeFaults(layout: Layout, { input }: Options): Problem[] {
  return stageBlocksOf(input).flatMap(({ name, line }) => {
    const root = fileRootOf(layout.name, name);
    const message = `this stage would overwrite the files of the search named ${root} in this folder; rename one of the two`;
    return existsSync(layout.output(`${root}.state`)) ? { file: input.file, line, message } : [];
  });
}

/** Throws an InputError for all that is sure to fail. Its jobs leave no file, and count in no summary. */
export async function checkLevels(
  layout: Layout,
  setup: Setup,
  earlier: SearchState | undefined,
  options: Options,
): Promise<void> {
  const { input, env, logger, signal } = options;
  const problems = namesakeFaults(layout, options);
  const levels = setup.settings.max_freq === 0 ? [] : levelsToCheck(setup, earlier, options);
  if (levels.some(({ stage, adapter }) => stage !== null || adapter.preflight)) {
    const scratch = env.CLUSTER_SEARCH_SCRATCH;
    const scratchFolder = scratch
      ? ownFolder(
          join(resolve(scratch), `cluster-search-${TRIALS_ID}-${process.getuid?.()}-${process.pid}-${layout.name}`),
        )
      : join(layout.stateFolder, TRIALS_ID);
    const runner = new JobRunner({ scratchFolder, cores: options.cores ?? availableCores(env), env, logger });
    const close = (): void => void runner.close();
    signal.addEventListener('abort', close);
    try {
      // A run that was killed during its trials has left their results, and perhaps a program.
      await runner.release(TRIALS_ID);
      const faults = await Promise.all(levels.map((level) => faultOf(level, layout, runner, options)));
      faults.forEach((message, i) => message && problems.push({ file: input.file, line: levels[i].line, message }));
    } finally {
      signal.removeEventListener('abort', close);
      await runner.close();
      rmSync(scratchFolder, { recursive: true, force: true, maxRetries: 2 });
    }
  }
  if (problems.length > 0) throw new InputError(problems);
}
