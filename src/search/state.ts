import { nuclearRepulsionHartree, type Structure } from '../chemistry/geometry.js';
import { atomicNumbersOf } from '../chemistry/prototype.js';
import type { Outcome } from '../genetics/candidate.js';
import { absorbRound, EMPTY_MEMORY } from '../genetics/screening.js';
import type { Calculation } from '../programs/job.js';
import type { EventOf, FinishedEvent, Header, JobEvent, NewCandidate, Reopening, Seed, TimedEvent } from './events.js';
import { FailureStreaks } from './failure-streaks.js';
import { DEFAULT_SETTINGS, type Settings } from './input/keywords.js';
import { addCosts, NO_COST } from './job-protocol.js';
import { updatesAfterJob, updatesAfterOutcome, type LibraryUpdate } from './library-updates.js';
import { NO_COUNTS, type Order, type Phase, type StopReason } from './schedule.js';
import { fileRootOf, FIRST_STAGE, isDropped, type Setup, type Stage } from './setup.js';
import { StageState } from './stage-state.js';
import { UNSTEERED } from './steering.js';
import { stepName, type OpenCandidate, type OpenRound, type OpenTask } from './tasks.js';

export interface ClosedTask {
  readonly outcome: FinishedEvent['outcome'];
  readonly energyHartree: number | null;
}

/** The tasks that stem from one order. */
interface Family {
  readonly order: Order;
  readonly firstTask: string | null;
  openTasks: number;
  changedPopulation: boolean;
  /** Whether one of them failed, and whether one of them was calculated to its end. */
  failed: boolean;
  calculated: boolean;
}

/** The record of a search, folded. Applying an event decides nothing, so every release reads a record alike. */
export class SearchState {
  setup: Setup;
  slots = 1;
  private cores: number | undefined;
  isReady = false;
  isPublished = false;
  seconds = 0;
  phase: Phase = 'seeds';
  steering = UNSTEERED;
  matingsEndedBy: StopReason | null = null;
  stopReason: StopReason | null = null;
  buildsWanted = false;
  /** How often the search was taken up again after its end. */
  reopenings = 0;
  /** The largest `keep_histories` of any run. */
  mostHistoriesKept = 0;
  /** The keys of the requests that were granted, so that one that comes twice counts once. */
  readonly requestKeys = new Set<string>();
  readonly seeds: Seed[] = [];
  readonly stages = new Map<string, StageState>();
  screeningMemory = EMPTY_MEMORY;
  rounds = 0;

  readonly started: Record<Order, number> = { ...NO_COUNTS };
  /** By serial number, from 1 at index 0. */
  readonly families: Family[] = [];
  unchangedMatings = 0;
  readonly open = new Map<string, OpenTask>();
  /** Oldest first. */
  readonly closed = new Map<string, ClosedTask>();
  failures = new FailureStreaks();
  cost = NO_COST;
  private eventCount = 0;
  private readonly atomicNumbers: readonly number[];

  constructor(readonly header: Header) {
    this.setup = withDefaults(header.setup);
    this.atomicNumbers = atomicNumbersOf(header.setup.prototype);
  }

  get settings(): Settings {
    return this.setup.settings;
  }

  /** The genetic algorithm's own stage, by default. */
  stage(name: string = FIRST_STAGE.name): StageState {
    return required(this.stages.get(name), `stage ${name}`);
  }

  calculationAt(stage: string): Calculation {
    return required(this.setup.stages.find(({ name }) => name === stage)?.calculation, `level for ${stage}`);
  }

  /** The stages that count for the results. One that left the input does where it is all that this search has refined. */
  stagesInUse(): readonly Stage[] {
    const { stages } = this.setup;
    const isOnlyRefinement = stages.length === 2 && this.stage(stages[1].name).candidates.length > 0;
    return isOnlyRefinement ? stages : stages.filter((stage) => !isDropped(stage));
  }

  /** The search's keywords, with those that the task's stage sets for itself. */
  settingsOf(task: OpenTask): Settings {
    const stage = this.setup.stages.find(({ name }) => task.kind === 'candidate' && name === task.origin.stage);
    return stage?.settings ? { ...this.settings, ...stage.settings } : this.settings;
  }

  /** How many candidates of a stage are in flight at once. */
  slotsAt({ name, settings, calculation }: Stage): number {
    if (name === FIRST_STAGE.name || this.cores === undefined) return settings?.parallel ?? this.slots;
    if (settings?.parallel) return settings.parallel;
    return this.settings.parallel ?? Math.max(1, Math.floor(this.cores / calculation.processors));
  }

  get mostSlots(): number {
    return Math.max(...this.setup.stages.map((stage) => this.slotsAt(stage)));
  }

  openCandidatesOf(stage: string): OpenCandidate[] {
    return [...this.open.values()].flatMap((task) =>
      task.kind === 'candidate' && task.origin.stage === stage ? task : [],
    );
  }

  calculationOf(task: OpenTask): Calculation {
    if (task.kind === 'candidate') return this.calculationAt(task.origin.stage);
    return required(this.setup.screening, 'screening level');
  }

  /** Rounded as the libraries print it, so that a restart or a filter run compares the same numbers. */
  repulsionOf(atoms: Structure): number {
    return Number(nuclearRepulsionHartree(atoms, this.atomicNumbers).toFixed(3));
  }

  /** Returns what the event adds to the libraries and the status lines. */
  apply(event: TimedEvent): LibraryUpdate[] {
    this.eventCount++;
    this.seconds = event.seconds;
    switch (event.type) {
      case 'stage':
        this.stages.set(event.stage, new StageState(this.settings, event.firstNumber));
        break;
      case 'inherited':
        return this.inherit(event);
      case 'seeds':
        this.requestKeys.add(event.key);
        for (const seed of event.seeds) this.seeds.push(seed);
        break;
      case 'ready':
        this.isReady = true;
        break;
      case 'run':
        this.setup = withDefaults(event.setup);
        this.slots = event.slots;
        this.cores = event.cores;
        if (event.reopening) this.reopen(event.reopening);
        this.mostHistoriesKept = Math.max(this.mostHistoriesKept, this.settings.keep_histories);
        break;
      case 'steering':
        if (event.key) this.requestKeys.add(event.key);
        this.steering = event.steering;
        break;
      case 'phase':
        this.phase = event.phase;
        this.matingsEndedBy = event.stopReason;
        this.buildsWanted = event.buildsWanted ?? this.buildsWanted;
        break;
      case 'order':
        return this.fillOrder(event);
      case 'retried':
        this.failures.forgetStreaks();
        return event.retries.flatMap(({ candidate, serial }) => this.openCandidate(candidate, serial));
      case 'issued':
        return this.issue(event);
      case 'job':
        return this.takeJob(event);
      case 'screened':
        this.takeRound(event);
        break;
      case 'finished':
        return this.finish(event);
      case 'ended':
        this.stopReason = event.stopReason;
        break;
      case 'published':
        this.isPublished = true;
    }
    return [];
  }

  private task(name: string): OpenTask {
    return required(this.open.get(name), `open task ${name}`);
  }

  private reopen({ again }: Reopening): void {
    this.reopenings++;
    this.matingsEndedBy ??= this.stopReason;
    this.stopReason = null;
    this.isPublished = false;
    this.phase = 'stages';
    this.steering = { ...this.steering, stop: null, paused: false };
    this.requestKeys.clear();
    this.failures = new FailureStreaks();
    for (const { stage, parent } of again) this.stage(stage).descent.forget(parent);
  }

  /** Where a user has deleted the libraries of a level, its names are given out again, to other structures. */
  private isNameFree(name: string): boolean {
    const [, root, number] = /^(.*)_(\d+)[np]*$/.exec(name) ?? [];
    return [...this.stages].some(
      ([stage, { nextNumber }]) => fileRootOf(this.settings.name, stage) === root && Number(number) >= nextNumber,
    );
  }

  private inherit({ stage: name, library, entry }: EventOf<'inherited'>): LibraryUpdate[] {
    const stage = this.stage(name);
    if ('operator' in entry) {
      if (library === 'population') stage.addMember(entry);
      if (library === 'converged') stage.addConverged(entry);
      if (library === 'viable') stage.viable.push(entry);
    }
    if (library === 'duplicate') stage.descent.addDuplicate(entry);
    // A structure that failed in the search before gets another try.
    const isResult = name !== FIRST_STAGE.name && (library === 'viable' || library === 'duplicate');
    if (isResult && !this.isNameFree(stage.descent.parentOf(entry) ?? '')) stage.descent.add(entry);
    return library === 'population' ? [] : [{ stage: name, entry, libraries: [library] }];
  }

  private fillOrder({ serial, order, candidate, round }: EventOf<'order'>): LibraryUpdate[] {
    if (serial !== this.families.length + 1) throw new Error(`order ${serial} is out of turn`);
    this.started[order]++;
    const firstTask = (candidate ?? round)?.name ?? null;
    this.families.push({ order, firstTask, openTasks: 0, changedPopulation: false, failed: false, calculated: false });
    if (candidate) return this.openCandidate(candidate, serial);
    if (round) {
      this.rounds++;
      this.open.set(round.name, { ...this.newTask(round.name, serial), ...round, kind: 'round', result: null });
    } else this.unchangedMatings++;
    return [];
  }

  private newTask(name: string, serial: number): Omit<OpenTask, 'kind'> {
    this.families[serial - 1].openTasks++;
    return { name, serial, openedAt: this.eventCount, running: null, verdicts: new Map() };
  }

  private openCandidate(origin: NewCandidate, serial: number): LibraryUpdate[] {
    const { name, stage, atoms, comment, number, fingerprint, screenEnergyHartree } = origin;
    if ((fingerprint ?? screenEnergyHartree) !== undefined) {
      this.stage(stage).starts.push({ name, fingerprint, screenEnergyHartree });
    }
    if (stage !== FIRST_STAGE.name) this.stage(stage).descent.add(origin);
    if (number !== undefined) this.stage(stage).nextNumber = number + 1;
    const repulsionHartree = this.repulsionOf(atoms);
    const entry = { name, atoms, comment, repulsionHartree, energyHartree: null, lowestFrequencyPerCm: null };
    const task = this.newTask(name, serial);
    this.open.set(name, { ...task, kind: 'candidate', origin, entry, lastJob: null, point: null, programSeconds: 0 });
    return origin.status ? [{ stage, entry, libraries: [], message: origin.status }] : [];
  }

  private issue({ name, kind, cycle }: EventOf<'issued'>): LibraryUpdate[] {
    const task = this.task(name);
    task.running = { name, kind, cycle, sinceSeconds: this.seconds };
    const startsCycle = task.kind === 'candidate' && (kind === 'Opt' || kind === 'SinglePoint');
    return startsCycle ? [{ stage: task.origin.stage, entry: task.entry, libraries: ['all'] }] : [];
  }

  private takeJob(job: JobEvent): LibraryUpdate[] {
    const task = this.task(job.name) as OpenCandidate;
    const { operator, parents, comment } = task.origin;
    const stage = this.stage(task.origin.stage);
    const failure = job.verdict === 'failed' && job.failure;
    this.failures.count(
      task.origin.stage,
      job.kind,
      failure ? { task, failure, calculation: this.calculationOf(task) } : null,
    );
    this.cost = addCosts(this.cost, job);
    stage.programVersion = job.programVersion ?? stage.programVersion;
    task.verdicts.set(stepName(job), job.verdict);
    task.running = null;
    task.lastJob = job;
    task.programSeconds += job.programSeconds;
    const { name, atoms, energyHartree, frequenciesPerCm, irIntensitiesKmPerMol, remarks } = job;
    if (job.verdict === 'energy' && energyHartree !== undefined) {
      const minimum = required(task.origin.minimum, `minimum for ${name}`);
      const all = [...new Set([...(minimum.remarks ?? []), ...(remarks ?? [])])];
      task.point = {
        ...task.entry,
        ...minimum,
        energyHartree,
        operator,
        parents,
        ...(all.length > 0 && { remarks: all }),
      };
      task.entry = task.point;
      stage.addConverged(task.point);
    } else if (atoms && energyHartree !== undefined) {
      const { lowestMode = null, reacted = false, dissociated = false } = job;
      const entry = (task.entry = {
        ...{ name, atoms, energyHartree },
        repulsionHartree: this.repulsionOf(atoms),
        lowestFrequencyPerCm: frequenciesPerCm?.[0] ?? null,
        comment: `${comment}${reacted ? ' (reacted)' : ''}${dissociated ? ' (dissociated)' : ''}`,
      });
      if (job.verdict === 'unverified') stage.addUnverified({ ...entry, operator, parents });
      if (frequenciesPerCm) {
        const doubts = { reacted, dissociated, ...(remarks && { remarks }) };
        const intensities = irIntensitiesKmPerMol && { irIntensitiesKmPerMol };
        task.point = { ...entry, operator, parents, frequenciesPerCm, ...intensities, lowestMode, ...doubts };
        stage.addConverged(task.point);
      }
    }
    return updatesAfterJob(task, job);
  }

  private takeRound(event: EventOf<'screened'>): void {
    const { name, result, failure } = event;
    const task = this.task(name) as OpenRound;
    Object.assign(task, { running: null, result });
    task.verdicts.set(stepName({ kind: 'Screen', cycle: 1 }), failure ? 'failed' : 'converged');
    this.families[task.serial - 1].failed ||= failure !== null;
    this.failures.count('screening', 'Screen', failure && { task, failure, calculation: this.calculationOf(task) });
    this.cost = addCosts(this.cost, event);
    this.screeningMemory = absorbRound(this.screeningMemory, result);
  }

  private finish(event: FinishedEvent): LibraryUpdate[] {
    const { name, outcome, next } = event;
    const task = this.task(name);
    const family = this.families[task.serial - 1];
    this.open.delete(name);
    this.closed.set(name, { outcome, energyHartree: null });
    const updates = [
      ...(task.kind === 'candidate' && outcome !== 'screened' ? this.finishCandidate(task, { ...event, outcome }) : []),
      ...next.flatMap((candidate) => this.openCandidate(candidate, task.serial)),
    ];
    family.failed ||= outcome === 'failed' || outcome === 'aborted' || outcome === 'cancelled';
    family.calculated ||= ['viable', 'duplicate', 'saddle', 'unverified'].includes(outcome);
    // A mating counts only when its last branch has ended, and one that merely failed says nothing of the population.
    const counts = --family.openTasks === 0 && family.order === 'mating' && (family.calculated || !family.failed);
    if (counts && !family.changedPopulation) this.unchangedMatings++;
    return updates;
  }

  private finishCandidate(task: OpenCandidate, event: FinishedEvent & { outcome: Outcome }): LibraryUpdate[] {
    const { name, outcome, discards } = event;
    const { point, lastJob, programSeconds } = task;
    const { operator, parents } = task.origin;
    const stage = this.stage(task.origin.stage);
    const refusal = discards.find((discard) => discard.name === name);
    const accepted = outcome === 'viable' && !refusal;
    const twin = refusal?.twin ?? lastJob?.twin ?? null;
    const leaving = new Set(accepted ? discards.map((discard) => discard.name) : []);
    const displaced = leaving.size > 0 ? stage.population.filter((member) => leaving.has(member.name)) : [];
    if (point && outcome === 'viable') stage.viable.push(point);
    for (const merged of [{ name, twin }, ...discards]) if (merged.twin) stage.descent.merge(merged.name, merged.twin);
    if (point && accepted) {
      if (displaced.length > 0) stage.population = stage.population.filter((member) => !leaving.has(member.name));
      stage.addMember(point);
      this.families[task.serial - 1].changedPopulation = true;
      this.unchangedMatings = 0;
    }
    const energyHartree = point || twin || outcome === 'unverified' ? task.entry.energyHartree : null;
    const failure = lastJob?.failure ?? null;
    this.closed.set(name, { outcome, energyHartree });
    stage.candidates.push({ name, operator, parents, outcome, energyHartree, twin, accepted, failure, programSeconds });
    return updatesAfterOutcome(task, event, displaced);
  }
}

function required<T>(value: T | null | undefined, what: string): T {
  if (value === undefined || value === null) throw new Error(`there is no ${what}`);
  return value;
}

/** A record from an earlier release lacks the keywords that came since. */
function withDefaults(setup: Setup): Setup {
  return { ...setup, settings: { ...DEFAULT_SETTINGS, ...setup.settings } };
}
