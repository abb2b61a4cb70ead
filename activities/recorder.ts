import type { Archive } from '../src/archive/archive.js';
import { HeldOutputs } from '../src/archive/outputs.js';
import { findProgram } from '../src/programs/registry.js';
import { streamLabel } from '../src/search/breeding.js';
import type { Decide } from '../src/search/decisions.js';
import type { EventOf } from '../src/search/events.js';
import { addCosts, NO_COST, type JobResponse, type JobWork } from '../src/search/job-protocol.js';
import { haltReason, PHASES, type Order, type StopReason } from '../src/search/schedule.js';
import type { SearchState } from '../src/search/state.js';
import { statusOf } from '../src/search/status.js';
import { refusalOf, steer, type SignalName, type Steering } from '../src/search/steering.js';
import { programAtomsOf, stepName, type OpenTask, type Step, type Verdict } from '../src/search/tasks.js';

/** What a series asks of one of its searches. */
export interface SeriesRole {
  /** Whether the search is to wait after its matings, for the seeds of searches that come later. */
  readonly holdsAfterMatings: boolean;
  /** Those that the record lacks. */
  seedsFor(state: SearchState): EventOf<'seeds'> | undefined;
}

/** Makes each decision of a search and records it. A decision that the record has already is not made again. */
export class Recorder {
  readonly state: SearchState;
  /** True once the series holds this search. */
  isHeld = false;
  private readonly outputs: HeldOutputs;

  constructor(
    readonly archive: Archive,
    private readonly decide: Decide,
    /** Ends this process's jobs for a task, and returns whether it had files to remove. */
    private readonly release: (task: string) => Promise<boolean>,
    private readonly series?: SeriesRole,
  ) {
    this.state = archive.state;
    this.outputs = new HeldOutputs(archive.layout);
  }

  /** Returns why the request was refused, if it was. It waits for no decision, since breeding can take long. */
  steer(key: string, signal: SignalName, inputs: readonly unknown[]): string | null {
    const { requestKeys, phase, steering } = this.state;
    if (requestKeys.has(key)) return null;
    const refusal = refusalOf(signal, inputs, phase);
    if (!refusal) this.archive.record({ type: 'steering', key, steering: steer(steering, signal, inputs) as Steering });
    return refusal ?? null;
  }

  fillOrder(serial: number, order: Order): Promise<void> {
    return this.archive.exclusively(async () => {
      if (serial === this.state.families.length + 1) this.archive.record(await this.decide('fillOrder', order));
    });
  }

  /** Moves on to the next phase, or ends the search after the last. */
  async endPhase(): Promise<void> {
    const { state } = this;
    const status = statusOf(state, []);
    if (state.phase === 'stages') return this.endSearch(haltReason(status) ?? state.matingsEndedBy ?? 'matings');
    const phase = PHASES[PHASES.indexOf(state.phase) + 1];
    const stopReason =
      phase === 'stages' ? (haltReason(status) ?? (status.isUnchanged ? 'unchanged' : 'matings')) : null;
    const isHalted = stopReason === 'stopped' || stopReason === 'jobs_failing';
    if (phase === 'stages' && !isHalted && this.series?.holdsAfterMatings) return void (this.isHeld = true);
    if (phase === 'stages') await this.cancelTasks();
    const buildsWanted = state.stage().population.length === 0 || state.settings.build !== 0;
    this.archive.record({ type: 'phase', phase, stopReason, ...(phase === 'builds' && { buildsWanted }) });
    this.takeSeeds();
  }

  /** A series' seeds come in only after the phase of seeds, where they would pass for a restart and spare the builds. */
  takeSeeds(): void {
    const { state } = this;
    const isSearching = !state.header.stagesOnly && (state.phase === 'builds' || state.phase === 'matings');
    const seeds = isSearching && this.series?.seedsFor(state);
    if (seeds) this.archive.record(seeds);
  }

  async endSearch(stopReason: StopReason): Promise<void> {
    await this.cancelTasks();
    if (this.state.stopReason === null) this.archive.record({ type: 'ended', stopReason });
  }

  /** Concluding a task may open its branches, which the loop then meets too. */
  async cancelTasks(which: (task: OpenTask) => boolean = () => true): Promise<void> {
    for (const task of this.state.open.values()) if (which(task)) await this.concludeTask(task.name, true);
  }

  /** A task that was concluded before this step ran gets no more jobs. */
  verdictOn(step: Step): Verdict | undefined {
    return this.state.closed.has(step.name) ? 'failed' : this.state.open.get(step.name)?.verdicts.get(stepName(step));
  }

  isRunning(step: Step): boolean {
    const running = this.state.open.get(step.name)?.running;
    return Boolean(running) && stepName(running as Step) === stepName(step);
  }

  /** A job is made from the record alone, and never from what a workflow sends. */
  issueJob(task: OpenTask, step: Step): JobWork {
    if (task.running === null) this.archive.record({ type: 'issued', ...step });
    if (task.kind === 'round') {
      const random = { seed: this.state.header.seed, streamLabel: streamLabel(this.state, task.serial) };
      return { round: task.request, ...random, rootPath: this.archive.layout.output(task.name) };
    }
    const { lastJob, name } = task;
    const job = {
      kind: step.kind as Exclude<Step['kind'], 'Screen'>,
      root: name,
      rootPath: this.archive.layout.output(name),
      atoms: programAtomsOf(task),
      optimisedEnergyHartree:
        step.kind === 'Freq' && lastJob?.verdict === 'converged' ? lastJob.energyHartree : undefined,
    };
    return { job, previousStep: lastJob && stepName(lastJob) };
  }

  recordJob({ step, result, output }: Pick<JobResponse, 'step' | 'result' | 'output'>): Promise<void> {
    return this.archive.exclusively(async () => {
      const { name, kind } = step;
      if (!this.isRunning(step)) return;
      if ('round' in result) {
        this.archive.record({
          type: 'screened',
          name,
          result: result.round,
          failure: result.failure,
          ...addCosts(NO_COST, result),
        });
      } else if (kind !== 'Screen') {
        const event = await this.decide('judgeJob', { ...step, kind }, result);
        this.archive.lock.assertHeld();
        if (['converged', 'minimum', 'energy', 'mismatch', 'failed'].includes(event.verdict))
          await this.outputs.hold(name, kind, output);
        this.archive.record(event);
      }
    });
  }

  /** Returns whether this process had the task's files. */
  async concludeTask(name: string, isCancelled: boolean): Promise<boolean> {
    await this.archive.exclusively(async () => {
      const task = this.state.open.get(name);
      if (!task) return;
      const followsModes = findProgram(this.state.calculationOf(task).program)?.followsModes ?? false;
      const event = await this.decide('judgeTask', { name, isCancelled, followsModes });
      const lastKind = task.kind === 'candidate' ? task.lastJob?.kind : undefined;
      this.archive.lock.assertHeld();
      if (event.outcome === 'viable') await this.outputs.publish(name, ['Opt', 'Freq', 'SinglePoint']);
      if (event.outcome === 'failed' && this.state.settings.keep_fail !== 0 && lastKind)
        await this.outputs.publish(name, [lastKind]);
      this.archive.record(event);
    });
    const [hadFiles] = await Promise.all([this.release(name), this.outputs.drop(name)]);
    return hadFiles;
  }
}
