import type { Recorder } from '../../activities/recorder.js';
import type { SeriesRecord } from '../archive/series-record.js';
import type { JobRunner } from '../jobs/job-runner.js';
import type { FailedJob } from '../search/failure-streaks.js';
import type { Input } from '../search/input/input.js';
import { ORDERS, sumOf } from '../search/schedule.js';
import { neighboursOf, searchesOf } from '../search/series/plan.js';
import type { SearchPhase, SeriesStatus } from '../search/series/schedule.js';
import { donorOf, seedsFrom, type Donor } from '../search/series/seeds.js';
import type { SearchState } from '../search/state.js';
import { statusOf } from '../search/status.js';
import { refusalOf, type SignalName } from '../search/steering.js';
import { whenRoom } from '../system/disk.js';
import type { Logger } from '../system/logger.js';
import { makeOutputFolder } from './output-folder.js';
import { runSearch, type InSeries, type RunOptions, type RunResult } from './run-search.js';

export interface SeriesOptions extends Pick<RunOptions, 'cwd' | 'env' | 'cores' | 'signal' | 'logger' | 'onEvent'> {
  readonly record: SeriesRecord;
  readonly inputs: ReadonlyMap<string, Input>;
  /** The searches that had begun before this run. */
  readonly donors: ReadonlyMap<string, Donor>;
  readonly runner: JobRunner;
  /** Ends the run with this error, and leaves the series unfinished. */
  readonly suspend: (error: unknown) => void;
  readonly onPhase?: (name: string, phase: SearchPhase, result?: RunResult) => void;
}

/** How the searches reach Temporal. */
export interface SearchService extends Pick<InSeries, 'serve'> {
  /** Has the search's workflow read its record again. */
  refresh(state: SearchState): void;
}

interface OpenSearch {
  readonly service: SearchService;
  readonly end: Promise<void>;
  /** Set once its record is open. */
  recorder?: Recorder;
}

/** The share of its slots that a search can fill. One that is still opening may need them all. */
function loadOf(state: SearchState | undefined): number {
  if (!state || state.phase === 'seeds') return 1;
  const { wanted, started, slots, phase } = statusOf(state, []);
  const orders = ORDERS.filter((order) => (order === 'stage') === (phase === 'stages'));
  return Math.min(1, Math.max(1, state.open.size + sumOf(wanted, orders) - sumOf(started, orders)) / slots);
}

/** The searches of a series in this process: it opens them, passes requests and seeds on, and records their turns. */
export class SeriesSearches {
  /** Those of the first cluster whose jobs all failed. */
  failedJobs: readonly FailedJob[] | undefined;
  /** Called when the status may have changed. */
  onChange: () => void = () => undefined;
  private readonly opened = new Map<string, OpenSearch>();
  private readonly donors: Map<string, Donor>;
  private readonly neighbours: ReadonlyMap<string, readonly string[]>;
  private readonly warnings = new Set<string>();
  private isSetUpBroken = false;

  constructor(private readonly options: SeriesOptions) {
    const { plan } = options.record.state;
    this.donors = new Map(options.donors);
    const namesBeside = (search: (typeof plan.fragments)[number]): string[] =>
      this.inputOf(search.name).settings.series_seeds > 0 ? neighboursOf(plan, search).map(({ name }) => name) : [];
    this.neighbours = new Map(searchesOf(plan).map((search) => [search.name, namesBeside(search)]));
  }

  status(): SeriesStatus {
    const { state } = this.options.record;
    const searches = [...this.neighbours]
      .map(([name, awaits]) => ({ name, awaits, phase: state.phaseOf(name), open: this.opened.get(name) }))
      .filter(({ phase }) => phase !== 'finished')
      .map(({ open, ...search }) => ({ ...search, load: open ? loadOf(open.recorder?.state) : null }));
    return { searches, steering: state.steering, stopReason: state.stopReason };
  }

  openStates(): SearchState[] {
    return [...this.opened.values()].flatMap(({ recorder }) => recorder?.state ?? []);
  }

  /** Returns why the request was refused, if it was. */
  steer(key: string, signal: SignalName, inputs: readonly unknown[]): string | null {
    const { record } = this.options;
    if (record.state.requests.has(key)) return null;
    const takesWork = this.status().searches.some(
      ({ name }) => this.opened.get(name)?.recorder?.state.phase !== 'stages',
    );
    const refusal = refusalOf(signal, inputs, takesWork ? undefined : 'stages');
    if (refusal) return refusal;
    record.record({ type: 'request', key, signal, inputs });
    for (const { recorder, service } of this.opened.values()) {
      if (!recorder) continue;
      this.passRequestsTo(recorder);
      service.refresh(recorder.state);
    }
    return null;
  }

  /** Gives a search its next turn, or goes on with the one that it is in. */
  open(name: string, service: SearchService): void {
    const phase = this.options.record.state.phaseOf(name);
    if (this.opened.has(name) || !this.neighbours.has(name) || phase === 'finished') return;
    const end = this.runTurn(name, phase, service)
      .catch(this.options.suspend)
      .finally(() => (this.opened.delete(name), this.onChange()));
    this.opened.set(name, { service, end });
  }

  async whenAllClosed(): Promise<void> {
    while (this.opened.size > 0) await Promise.all([...this.opened.values()].map(({ end }) => end));
  }

  end(): void {
    const { record } = this.options;
    const stopReason = this.isSetUpBroken ? 'jobs_failing' : record.state.steering.stop ? 'stopped' : 'matings';
    if (record.state.stopReason === null) record.record({ type: 'ended', stopReason });
  }

  private inputOf(name: string): Input {
    return this.options.inputs.get(name) as Input;
  }

  /** A search counts each key once. More builds or matings would only repeat a free fragment. */
  private passRequestsTo(recorder: Recorder): void {
    const { state } = this.options.record;
    const isFree = state.plan.fragments.some(({ name }) => name === recorder.state.settings.name);
    for (const { key, signal, inputs } of state.requests.values()) {
      if (!isFree || !signal.startsWith('add')) recorder.steer(`${state.header.id}/${key}`, signal, inputs);
    }
  }

  private async runTurn(name: string, phase: SearchPhase, service: SearchService): Promise<void> {
    const { record, runner, cwd, env, cores, signal } = this.options;
    const { state } = record;
    const turn = phase === 'waiting' || phase === 'first turn' ? 'first turn' : 'second turn';
    const neighbours = this.neighbours.get(name) ?? [];
    let recorder: Recorder | undefined;
    const series: InSeries = {
      runner,
      holdsAfterMatings: turn === 'first turn' && neighbours.length > 0,
      seedsFor: (search) => {
        const key = `${state.header.id}/${turn}`;
        const isDue = !search.requestKeys.has(key) && state.steering.stop === null;
        const seeds = isDue
          ? seedsFrom(
              neighbours.flatMap((other) => this.donorNamed(other) ?? []),
              search,
            )
          : [];
        return seeds.length > 0 ? { type: 'seeds', key, seeds } : undefined;
      },
      serve: async (serving) => {
        if (turn !== phase) await this.enter(name, turn);
        recorder = (this.opened.get(name) as OpenSearch).recorder = serving.recorder;
        this.passRequestsTo(recorder);
        recorder.takeSeeds();
        recorder.archive.onEvent(({ type }) => ['order', 'finished', 'phase'].includes(type) && this.onChange());
        return service.serve(serving);
      },
    };
    const result = await runSearch({
      ...{ cwd, env, cores, signal, series },
      input: this.inputOf(name),
      outputFolder: makeOutputFolder(record.layout.ofSearch(name).outputFolder),
      anew: state.header.anew && phase === 'waiting',
      startMs: performance.now(),
      logger: this.loggerFor(name),
      onEvent: this.options.onEvent,
    });
    if (recorder) this.donors.set(name, donorOf(recorder.state));
    if (result.results.summary.stop_reason !== null) await this.finish(name, result);
    else if (recorder?.isHeld) await this.enter(name, 'held');
  }

  private donorNamed(name: string): Donor | undefined {
    const state = this.opened.get(name)?.recorder?.state;
    return state ? donorOf(state) : this.donors.get(name);
  }

  /** One size or spin that cannot be calculated leaves a gap. Where the very first fail, the set-up is to blame. */
  private finish(name: string, result: RunResult): Promise<void> {
    const { plan } = this.options.record.state;
    const clusters = plan.clusters.filter((cluster) => !plan.fragments.some((free) => free.name === cluster.name));
    if (clusters.some((cluster) => cluster.name === name)) {
      this.failedJobs ??= result.failedJobs;
      const hasMinima = clusters.some((cluster) => this.donorNamed(cluster.name)?.hasMinima);
      if (result.results.summary.stop_reason === 'jobs_failing' && !hasMinima) {
        this.isSetUpBroken = true;
        this.steer('jobs_failing', 'stop', [{ now: true }]);
      }
    }
    return this.enter(name, 'finished', result);
  }

  private async enter(name: string, phase: SearchPhase, result?: RunResult): Promise<void> {
    const { record, logger, signal } = this.options;
    await whenRoom(record.layout.outputFolder, { warn: logger.warn, signal }, () =>
      record.record({ type: 'phase', name, phase }),
    );
    this.options.onPhase?.(name, phase, result);
  }

  /** Every turn of every search would repeat the same remarks on the set-up. */
  private loggerFor(name: string): Logger {
    const { logger } = this.options;
    const warn = (message: string): void => {
      if (!this.warnings.has(message)) logger.warn(`${name}: ${message}`);
      this.warnings.add(message);
    };
    return { ...logger, info: (message) => logger.verbose(`${name}: ${message}`), warn };
  }
}
