import { randomInt } from 'node:crypto';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { nuclearRepulsionHartree, type Structure } from '../chemistry/geometry.js';
import { layOut } from '../chemistry/orientation.js';
import { atomicNumbersOf } from '../chemistry/prototype.js';
import { UserError } from '../system/errors.js';
import type { Input } from '../search/input/input.js';
import { banner } from '../formats/status-line.js';
import { formatEntry } from '../formats/xyz.js';
import { buildCluster } from '../genetics/build.js';
import { randomStream } from '../genetics/random.js';
import { contactsOf } from '../search/calculation.js';
import type { Calculation, Job, JobKind, JobResult } from '../programs/job.js';
import { findAdapter } from '../programs/registry.js';
import { jobKindsOf } from '../programs/user-templates.js';
import { availableCores } from '../jobs/cores.js';
import { JobRunner } from '../jobs/job-runner.js';
import { missingPrograms, setupOf } from '../search/setup.js';
import { Screen } from '../report/terminal/screen.js';
import { stepName } from '../search/tasks.js';
import { interruption, loggerOn } from './console.js';

/** The jobs of one level of theory, and the structure that the first of them starts from. */
interface Trial extends Omit<Job, 'kind'> {
  readonly kinds: readonly JobKind[];
}

const SHOWN_FREQUENCIES = 8;

function trialOf({ settings, prototype }: Input, level: string, calculation: Calculation, folder: string): Trial {
  const adapter = findAdapter(calculation.program);
  const root = level === 'search' ? 'test_3D' : `test_3D_${level}`;
  const random = randomStream(settings.seed ?? randomInt(2 ** 31), 'test');
  const built = buildCluster(contactsOf(calculation), 3, settings.scale, random);
  const { singlePointOnly } = calculation;
  const kinds: JobKind[] = adapter
    ? jobKindsOf(adapter, singlePointOnly)
    : singlePointOnly
      ? ['SinglePoint']
      : ['Opt', 'Freq'];
  return {
    root,
    rootPath: join(folder, root),
    calculation,
    atoms: layOut(built, prototype, settings.reorient !== 0).atoms,
    kinds: level === 'screen' || built.length === 1 ? kinds.slice(0, 1) : kinds,
  };
}

/** Gives the main input's name here and in a job's folder. The built-in models have none. */
function writeInput(job: Job, folder: string): { name: string; inputFile: string } | undefined {
  const adapter = findAdapter(job.calculation.program);
  if (!adapter) return undefined;
  const { env } = process;
  const { files, inputFile } = adapter.launch(job, { executable: adapter.find(env) ?? adapter.key, folder, env });
  const name = `${job.root}.${job.kind}.inp`;
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file === inputFile ? name : file), text);
  return { name, inputFile };
}

function writeInputs({ kinds, ...rest }: Trial, folder: string): void {
  if (rest.calculation.program === 'builtin') return console.log('The built-in models have no input files.');
  for (const kind of kinds) console.log(`Written input for ${kind} to ${writeInput({ ...rest, kind }, folder)?.name}`);
}

function describeResult(job: Job, result: JobResult, atoms: Structure, scale: number): string {
  const { energyHartree, converged, failure, exitCode, frequenciesPerCm } = result;
  const failed = failure !== null && failure.cause !== 'max_cycles';
  const words = [
    `${job.kind}: code=${exitCode || 'None'}`,
    `E=${
      energyHartree
        ?.toExponential(6)
        .replace(/e(.)(\d)$/, 'e$10$2')
        .toUpperCase() ?? 'inf'
    }`,
    `converged=${(converged ?? !failed) ? 'True' : 'False'}`,
    `failed=${failed ? 'True' : 'False'}`,
    `Freq:[${(frequenciesPerCm ?? [])
      .slice(0, SHOWN_FREQUENCIES)
      .map((value) => value.toFixed(1))
      .join(', ')}]`,
  ];
  const entry = formatEntry({
    name: job.root,
    energyHartree,
    repulsionHartree: nuclearRepulsionHartree(atoms, atomicNumbersOf(job.calculation.prototype)),
    lowestFrequencyPerCm: frequenciesPerCm?.at(0) ?? null,
    comment: `Build 3D scale=${scale}`,
    atoms,
  });
  const remark =
    failure && !failed ? `Not converged in ${job.calculation.maxOpt} cycles: consider a larger max_opt.` : '';
  return `${words.join(' ')}\n${entry}${remark}`.trimEnd();
}

/** Each job starts from the geometry and the restart files of the one before, as in a search. */
async function runTrial(
  trial: Trial,
  runner: JobRunner,
  { settings, prototype }: Input,
  folder: string,
): Promise<void> {
  const { kinds, ...start } = trial;
  let { atoms } = start;
  let optimisedEnergyHartree: number | undefined;
  for (const [index, kind] of kinds.entries()) {
    const job = { ...start, kind, atoms, optimisedEnergyHartree };
    const request = {
      searchId: 'test',
      step: { name: job.root, kind, cycle: 1 },
      work: { job, previousStep: index > 0 ? stepName({ kind: kinds[index - 1], cycle: 1 }) : null },
      timeLimitSeconds: settings.job_time_limit,
    };
    const input = writeInput(job, folder);
    const { result: computed, outputPath: written } = await runner.run(request, job.calculation);
    const result = computed as JobResult;
    const kept = `${job.rootPath}.${kind}.out`;
    rmSync(kept, { force: true });
    if (written) copyFileSync(written, kept);
    // The restart files, and the cores that there are, have a say in the input that ran.
    if (written && input) copyFileSync(join(dirname(written), input.inputFile), join(folder, input.name));
    const failure = result.failure?.cause === 'max_cycles' ? null : result.failure;
    // Each job gets the frame of the Opt, and only what is printed is turned.
    if (!failure && result.atoms && kind !== 'Freq') atoms = result.atoms;
    optimisedEnergyHartree = kind === 'Opt' && result.converged ? (result.energyHartree ?? undefined) : undefined;
    console.log(describeResult(job, result, layOut(atoms, prototype, settings.reorient !== 0).atoms, settings.scale));
    if (failure) {
      const where = written ? `\nIts output is in ${kept}` : '';
      throw new UserError(`The ${kind} job failed (${failure.cause}): ${failure.detail}${where}`);
    }
  }
}

async function runTrials(trials: readonly Trial[], input: Input, folder: string): Promise<void> {
  const { env } = process;
  const parent = resolve(env.CLUSTER_SEARCH_SCRATCH || folder);
  mkdirSync(parent, { recursive: true });
  const scratchFolder = mkdtempSync(join(parent, 'test_3D.jobs-'));
  const runner = new JobRunner({ scratchFolder, cores: availableCores(env), env, logger: loggerOn(new Screen(), {}) });
  const { signal } = interruption();
  signal.addEventListener('abort', () => void runner.close());
  try {
    for (const trial of trials) await runTrial(trial, runner, input, folder);
  } catch (error) {
    if (!signal.aborted) throw error;
    process.exitCode = signal.reason as number;
  } finally {
    await runner.close();
    rmSync(scratchFolder, { recursive: true, force: true, maxRetries: 2 });
  }
}

/** Carries out the `inputs` and `test` keywords, for each level of theory that the input names. */
export async function runTestJobs(input: Input, folder: string): Promise<void> {
  const setup = setupOf(input, process.cwd());
  const trials = setup.stages.map(({ operator, calculation }) => trialOf(input, operator, calculation, folder));
  if (setup.screening) trials.splice(1, 0, trialOf(input, 'screen', setup.screening, folder));
  console.log(banner('TEST INPUT FILES FOR A 3D CANDIDATE'));
  if (input.settings.inputs !== 0) for (const trial of trials) writeInputs(trial, folder);
  if (input.settings.test !== 0) {
    // The test runs its jobs even under `max_freq 0`, where a search would need no program.
    const missing = missingPrograms(input, { ...setup, settings: { ...setup.settings, max_freq: 1 } }, process.env);
    if (missing) throw missing;
    await runTrials(trials, input, folder);
  }
  if (!process.exitCode) console.log(banner('DONE'));
}
