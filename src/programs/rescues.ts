import type { Structure } from '../chemistry/geometry.js';
import { isLinear, straightened } from '../chemistry/linearity.js';
import { add, distance } from '../chemistry/vectors.js';
import type { Adapter, Rescue, RestartSource } from './adapter.js';
import { isLoneAtom, jobInput } from './job-input.js';
import type { Failure, Job, JobResult } from './job.js';

export type { RestartSource };

/** An optimisation that ends with no atom further than this from its start has stalled. */
const UNMOVED_ANGSTROM = 1e-4;
const NUDGE_ANGSTROM = 0.03;
const SETTLED_HARTREE = 5e-5;
const MOST_RESTARTS = 4;

/** Runs the program once, in a fresh folder. */
export type RunAttempt = (job: Job, restartFrom: RestartSource) => Promise<JobResult>;

/**
 * Runs a job, and after a failure the rescues that its adapter offers, each at most once. The same results must lead
 * to the same attempts, since after a crash this runs again over the finished ones.
 */
export async function runWithRescues(adapter: Adapter, job: Job, runOnce: RunAttempt): Promise<JobResult> {
  const run: RunAttempt = async (each, restartFrom) => notingStall(each, await runOnce(each, restartFrom));
  let result = await climbLadder(adapter, withLinearityExact(adapter, job), 'previous job', run);
  if (job.kind !== 'Opt' || isLoneAtom(job) || !adapter.mayChangeState?.(job.calculation)) return result;
  for (let restarts = 0; restarts < MOST_RESTARTS; restarts++) {
    const { failure, atoms, energyHartree } = result;
    if (failure !== null || atoms === null || energyHartree === null) break;
    result = await climbLadder(adapter, { ...job, atoms }, 'last attempt', run);
    if (Math.abs((result.energyHartree ?? Infinity) - energyHartree) < SETTLED_HARTREE) break;
  }
  return result;
}

async function climbLadder(adapter: Adapter, job: Job, start: RestartSource, run: RunAttempt): Promise<JobResult> {
  const tried: string[] = [];
  let attempt = job;
  let result = await run(attempt, start);
  while (result.failure !== null && !isFinal(result.failure)) {
    const last = attempt;
    const rescue = [...(adapter.rescues?.(last, result) ?? []), ...nudges(adapter, result)].find(
      (each) => !tried.includes(each.name) && changesAnything(adapter, last, each),
    );
    if (rescue === undefined) break;
    tried.push(rescue.name);
    attempt = {
      ...last,
      atoms: (job.kind === 'SinglePoint' ? undefined : rescue.atoms) ?? last.atoms,
      rescues: [...tried],
    };
    // After a restart, the files of the job before are of an earlier geometry, and each attempt has copied the right ones.
    const source = rescue.restartFrom === 'previous job' ? start : rescue.restartFrom;
    if (rescue.preparation === undefined) {
      result = await run(attempt, source);
      continue;
    }
    result = await run({ ...attempt, rescues: [...tried, rescue.preparation] }, source);
    // A preparation's energy may be of another level of theory, so its result stands only where it has none.
    if (result.failure !== null && result.energyHartree === null) continue;
    if (job.kind === 'Opt' || job.kind === 'ReOpt') attempt = { ...attempt, atoms: result.atoms ?? attempt.atoms };
    result = await run(attempt, 'last attempt');
  }
  if (result.failure === null || tried.length === 0) return result;
  return { ...result, failure: { ...result.failure, detail: `${result.failure.detail} (tried ${tried.join(', ')})` } };
}

/** Programs take a structure for linear only where it is so exactly, and otherwise project out one of its bends. */
function withLinearityExact({ followsModes }: Adapter, job: Job): Job {
  const applies = followsModes && job.optimisedEnergyHartree !== undefined && job.atoms.length > 2;
  return applies && isLinear(job.atoms) ? { ...job, atoms: straightened(job.atoms) } : job;
}

function notingStall(job: Job, result: JobResult): JobResult {
  const { failure, atoms } = result;
  if (failure?.cause !== 'max_cycles' || atoms === null) return result;
  const unmoved = atoms.every((atom, index) => distance(atom, job.atoms[index]) < UNMOVED_ANGSTROM);
  return unmoved ? { ...result, failure: { ...failure, symptom: 'stalled' } } : result;
}

/** The last resort of a stalled optimisation, in any program whose atoms move freely. */
function nudges({ followsModes }: Adapter, { failure, atoms }: JobResult): Rescue[] {
  if (failure?.symptom !== 'stalled' || atoms === null || !followsModes) return [];
  return [{ name: 'a nudge', restartFrom: 'last attempt', atoms: nudged(atoms) }];
}

/** The sines of successive squares follow no pattern that a structure could share, and need no seed. */
function nudged(atoms: Structure): Structure {
  return atoms.map((atom, index) => {
    const [x, y, z] = [1, 2, 3].map((axis) => NUDGE_ANGSTROM * Math.sin((3 * index + axis) ** 2));
    return { ...atom, ...add(atom, { x, y, z }) };
  });
}

/** The user's time limit, and a kill that was repeated, would meet a rescue too. */
function isFinal({ cause }: Failure): boolean {
  return cause === 'time_limit' || cause === 'killed';
}

/** A user's template may lack the placeholder through which a rescue works, and would then repeat the failure. */
function changesAnything(adapter: Adapter, job: Job, rescue: Rescue): boolean {
  const { name, preparation, atoms, needsNoPlaceholder } = rescue;
  if (job.calculation.templates === undefined || atoms !== undefined || needsNoPlaceholder) return true;
  const rescues = [...(job.rescues ?? []), name, ...(preparation === undefined ? [] : [preparation])];
  return jobInput(adapter, { ...job, rescues }) !== jobInput(adapter, job);
}
