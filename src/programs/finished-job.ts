import { join } from 'node:path';
import { errorCode } from '../system/errors.js';
import type { Adapter } from './adapter.js';
import { objectionTo, remarksOn } from './guards.js';
import { isLoneAtom } from './job-input.js';
import { EMPTY_READING, type Failure, type Job, type Reading } from './job.js';
import { withTrueVibrations } from './vibrations.js';

const OPTIMISED: Failure = {
  cause: 'input',
  detail: 'the SinglePoint job optimised the geometry; take that out of its method or template',
};

/** Reads a job's folder, and holds the result against what was asked: without a failure, the search has all it needs. */
export async function readFinishedJob(adapter: Adapter, job: Job, folder: string): Promise<Reading> {
  let reading: Reading;
  try {
    reading = await (adapter.readJob?.(job, folder) ?? adapter.readOutput(join(folder, adapter.outputFile(job))));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    return { ...EMPTY_READING, failure: { cause: 'abort', detail: `${adapter.key} wrote no output` } };
  }
  // The search judges a stationary point by its own frequency job, and follows the mode.
  if (reading.failure?.cause === 'not_a_minimum') reading = { ...reading, failure: null };
  if (reading.failure && reading.failure.cause !== 'max_cycles') return reading;
  if (job.kind === 'SinglePoint') {
    if (!isLoneAtom(job) && reading.converged !== null) return { ...reading, failure: OPTIMISED };
    reading = { ...reading, atoms: reading.atoms ?? job.atoms, converged: null };
  } else if (isLoneAtom(job)) {
    const settled = job.kind === 'Freq' ? { converged: null, frequenciesPerCm: [] } : { converged: true };
    reading = { ...reading, atoms: job.atoms, failure: null, lowestMode: null, ...settled };
  }
  if (job.kind === 'Freq' && !isLoneAtom(job) && hasAtomsOf(job, reading)) {
    reading = await withTrueVibrations(adapter, job, folder, reading);
    if (reading.failure) return reading;
  }
  const failure = shortfall(adapter, job, reading) ?? objectionTo(adapter, job, reading) ?? reading.failure;
  const remarks = [...(reading.remarks ?? []), ...(failure ? [] : remarksOn(adapter, job, reading))];
  return { ...reading, failure, ...(remarks.length > 0 && { remarks }) };
}

function hasAtomsOf(job: Job, { atoms }: Reading): boolean {
  return atoms?.length === job.atoms.length && atoms.every(({ element }, i) => element === job.atoms[i].element);
}

function shortfall(adapter: Adapter, job: Job, reading: Reading): Failure | undefined {
  const lacks = (what: string): Failure => ({ cause: 'abort', detail: `the ${job.kind} output has no ${what}` });
  const { atoms, frequenciesPerCm } = reading;
  // ADF's numerical frequencies come without an energy, and the Opt's stands.
  if (reading.energyHartree === null && job.kind !== 'Freq') return lacks('energy');
  if (atoms === null) return lacks('geometry');
  if (!hasAtomsOf(job, reading)) {
    return { cause: 'input', detail: `the ${job.kind} output has other atoms than the candidate, or another order` };
  }
  if (job.kind === 'SinglePoint') return undefined;
  if (job.kind !== 'Freq') return reading.converged === null ? lacks('optimisation') : undefined;
  if (frequenciesPerCm === null) return lacks('frequencies');
  if (adapter.followsModes && frequenciesPerCm.length > 0 && reading.lowestMode === null) return lacks('normal modes');
  return undefined;
}
