// The science between the jobs. Each function reads the state, and returns the event that records its decision.
import { displace, type Structure } from '../chemistry/geometry.js';
import { checkIntegrity } from '../chemistry/integrity.js';
import { describeMolecules } from '../chemistry/molecule-names.js';
import { layOut } from '../chemistry/orientation.js';
import { distance } from '../chemistry/vectors.js';
import type { Outcome, StationaryPoint } from '../genetics/candidate.js';
import { discardsOnAdding } from '../genetics/population.js';
import type { FailureCause, JobKind } from '../programs/job.js';
import { promotedAfter } from './breeding.js';
import { contactsOf } from './calculation.js';
import type { FinishedEvent, JobEvent, NewCandidate } from './events.js';
import { addCosts, NO_COST, type CalculationResult } from './job-protocol.js';
import { FIRST_STAGE } from './setup.js';
import { isMinimum, mayBeRanked } from './stage-state.js';
import type { SearchState } from './state.js';
import { programAtomsOf, type OpenCandidate, type OpenTask, type Step, type Verdict } from './tasks.js';

/** After these a job still leaves a geometry that the next one can go on from. */
const RECOVERABLE: Record<JobKind, readonly FailureCause[]> = {
  SinglePoint: [],
  Opt: ['max_cycles', 'not_a_minimum'],
  ReOpt: ['max_cycles', 'not_a_minimum'],
  Freq: ['other_state', 'not_stationary'],
};

/** Programs print their coordinates with three decimals or more. */
const SAME_DISTANCE_ANGSTROM = 0.01;

/** The later stages exist to verify what they are given, so the window holds in the first alone. */
function isOutsideFreqWindow(state: SearchState, { origin }: OpenCandidate, energyHartree: number): boolean {
  const window = state.settings.freq_window;
  const best = state.stage().population.find(({ dissociated }) => !dissociated);
  return (
    origin.stage === FIRST_STAGE.name && window !== null && energyHartree > (best?.energyHartree ?? Infinity) + window
  );
}

/** A model of rigid molecules puts its own in the places of the given ones, and its energy is that of those. */
function remarksOnShift(given: Structure, calculated: Structure): string[] {
  let mostAngstrom = 0;
  for (let i = 1; i < given.length; i++) {
    for (let j = 0; j < i; j++) {
      const change = distance(given[i], given[j]) - distance(calculated[i], calculated[j]);
      mostAngstrom = Math.max(mostAngstrom, Math.abs(change));
    }
  }
  return mostAngstrom > SAME_DISTANCE_ANGSTROM
    ? [`calculated with distances changed by up to ${mostAngstrom.toFixed(2)} Å`]
    : [];
}

export function judgeJob(state: SearchState, step: Step & { kind: JobKind }, result: CalculationResult): JobEvent {
  const task = state.open.get(step.name) as OpenCandidate;
  const { settings, setup } = state;
  const { exitCode, programVersion, failure, remarks } = result;
  const job = { type: 'job', ...step, exitCode, programVersion, ...addCosts(NO_COST, result) } as const;
  const event = { ...job, failure: failure ?? undefined, remarks: remarks?.length ? remarks : undefined };
  const isFreq = step.kind === 'Freq';
  // ADF's numerical frequencies come without an energy, and the Opt's then stands.
  const energy = result.energyHartree ?? (isFreq ? task.entry.energyHartree : null);
  const isUsable = failure ? RECOVERABLE[step.kind].includes(failure.cause) : !isFreq || result.frequenciesPerCm;
  if (!isUsable || energy === null || result.atoms === null) {
    return {
      ...job,
      verdict: 'failed',
      failure: failure ?? { cause: 'truncated', detail: 'the output holds no result' },
    };
  }
  // Rounded as the libraries print it, since noise in the last bits would make every other twin slightly lower.
  const energyHartree = Number(energy.toFixed(9));
  if (step.kind === 'SinglePoint') {
    const all = [...(remarks ?? []), ...remarksOnShift(task.entry.atoms, result.atoms)];
    return { ...event, energyHartree, remarks: all.length > 0 ? all : undefined, verdict: 'energy' };
  }
  const startAtoms = programAtomsOf(task);
  if (isFreq && task.lastJob?.verdict !== 'converged') return { ...job, verdict: 'hessian', programAtoms: startAtoms };

  // The input's own element names stay, whatever the program calls them.
  const programAtoms = result.atoms.map(({ x, y, z }, i) => ({ element: task.entry.atoms[i].element, x, y, z }));
  // The Freq's orbitals belong to the frame of its input, which a program may have turned for printing.
  if (isFreq && failure) return { ...event, verdict: 'mismatch', programAtoms: startAtoms };
  const { atoms, mode } = layOut(programAtoms, setup.prototype, settings.reorient !== 0, result.lowestMode);
  const found = { ...event, atoms, energyHartree };
  const integrity = (): Pick<JobEvent, 'reacted' | 'dissociated' | 'remarks'> => {
    const marks = checkIntegrity(atoms, contactsOf(state.calculationOf(task)));
    if (!marks.reacted && !settings.tautomers) return marks;
    return { ...marks, remarks: [`holds ${describeMolecules(atoms, setup.prototype)}`, ...(remarks ?? [])] };
  };
  if (isFreq) {
    const frequenciesPerCm = (result.frequenciesPerCm ?? []).map((frequency) => Number(frequency.toFixed(4)));
    const verdict = isMinimum({ lowestFrequencyPerCm: frequenciesPerCm.at(0) ?? null }, settings)
      ? 'minimum'
      : 'saddle';
    const forBranches = verdict === 'saddle' && { programAtoms, programMode: result.lowestMode ?? undefined };
    const irIntensitiesKmPerMol = result.irIntensitiesKmPerMol?.map((intensity) => Number(intensity.toFixed(4)));
    const vibrations = { frequenciesPerCm, irIntensitiesKmPerMol, lowestMode: mode ?? undefined };
    return { ...found, ...integrity(), ...forBranches, verdict, ...vibrations };
  }
  if (!result.converged && failure?.cause !== 'not_a_minimum')
    return { ...found, programAtoms, verdict: 'unconverged' };
  const twin = state
    .stage(task.origin.stage)
    .twinOf({ atoms, energyHartree, repulsionHartree: state.repulsionOf(atoms) });
  if (twin) return { ...found, verdict: 'duplicate', twin: twin.name };
  if (isOutsideFreqWindow(state, task, energyHartree)) return { ...found, ...integrity(), verdict: 'unverified' };
  return { ...found, programAtoms, verdict: 'converged' };
}

const OUTCOME_OF: Partial<Record<Verdict, Outcome>> = {
  failed: 'failed',
  duplicate: 'duplicate',
  unverified: 'unverified',
  minimum: 'viable',
  energy: 'viable',
  saddle: 'saddle',
};

export interface TaskEnd {
  readonly name: string;
  readonly isCancelled: boolean;
  /** False for a program whose modes are not displacements of atoms. */
  readonly followsModes: boolean;
}

/** The outcome follows from the recorded jobs, so a result counts even where its workflow was ended just after it. */
export function judgeTask(state: SearchState, { name, isCancelled, followsModes }: TaskEnd): FinishedEvent {
  const task = state.open.get(name) as OpenTask;
  const event = { type: 'finished', name, next: [], discards: [] } as const;
  if (task.kind === 'round') {
    if (task.result === null) return { ...event, outcome: 'cancelled' };
    return { ...event, outcome: 'screened', next: isCancelled ? [] : promotedAfter(state, task) };
  }
  const { point, lastJob } = task;
  const unfinished = isCancelled ? 'cancelled' : lastJob?.verdict === 'mismatch' ? 'failed' : 'aborted';
  const outcome = (lastJob && OUTCOME_OF[lastJob.verdict]) ?? unfinished;
  if (point === null) return { ...event, outcome };
  if (outcome === 'saddle') return { ...event, outcome, next: followsModes ? branchesOf(state, task, point) : [] };
  if (!mayBeRanked(point, state.settings)) return { ...event, outcome, discards: [{ name, twin: null }] };
  const discards = discardsOnAdding(state.stage(task.origin.stage).population, point, state.settings);
  return {
    ...event,
    outcome,
    discards: discards.map(({ entry, twin }) => ({ name: entry.name, twin: twin?.name ?? null })),
  };
}

function branchesOf(
  state: SearchState,
  task: OpenCandidate,
  { name, atoms, lowestMode }: StationaryPoint,
): NewCandidate[] {
  const { stage, comment } = task.origin;
  const { max_freq, nfreq_bifurcate, nfreq_displacement } = state.settingsOf(task);
  const cycle = task.lastJob?.cycle ?? max_freq;
  if (cycle >= max_freq || !lowestMode?.some(({ x, y, z }) => x || y || z)) return [];
  const { programAtoms, programMode } = task.lastJob ?? {};
  const stepAngstrom = (side: string): number => (side === 'n' ? -nfreq_displacement : nfreq_displacement);
  return (nfreq_bifurcate === 0 ? ['p'] : ['n', 'p']).map((side) => ({
    name: name + side,
    stage,
    comment,
    status: '',
    operator: 'mode',
    parents: [name],
    firstCycle: cycle + 1,
    atoms: displace(atoms, lowestMode, stepAngstrom(side)),
    programAtoms: programAtoms && programMode && displace(programAtoms, programMode, stepAngstrom(side)),
  }));
}
