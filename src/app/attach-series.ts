import { statSync } from 'node:fs';
import { Layout } from '../archive/layout.js';
import { readSeriesState } from '../archive/series-record.js';
import { searchesOf } from '../search/series/plan.js';
import type { SearchPhase } from '../search/series/schedule.js';
import type { SeriesState } from '../search/series/state.js';
import type { SignalName } from '../search/steering.js';
import { InputError, UserError } from '../system/errors.js';
import { holderOf } from '../system/lock.js';
import { contactOf, SearchHandle, sendSignal, type ContactReport, type StatusReport } from './attach.js';

export interface SeriesMemberStatus {
  readonly name: string;
  readonly composition: string;
  readonly charge: number;
  readonly multiplicity: number;
  readonly phase: SearchPhase;
  /** Null until the search has begun. */
  readonly status: StatusReport | null;
}

type Shared = 'name' | 'state' | 'seed' | 'paused' | 'stopping' | 'stop_reason' | 'wall_seconds' | 'jobs';

/** What `status --json` prints for a series. */
export interface SeriesStatusReport extends Pick<StatusReport, Shared>, ContactReport {
  /** These count searches. */
  readonly done: number;
  readonly total: number;
  readonly searches: readonly SeriesMemberStatus[];
}

/** A series in an output folder, whichever process runs it, if any. */
export class SeriesHandle {
  private readonly layout: Layout;

  constructor(outputFolder: string, name: string) {
    this.layout = new Layout(outputFolder, name);
  }

  async status(): Promise<SeriesStatusReport> {
    const holder = await holderOf(this.layout.stateFolder);
    const state = this.state();
    const searches = await Promise.all(
      searchesOf(state.plan).map(async ({ name, composition, charge, multiplicity }) => {
        const phase = state.phaseOf(name);
        const status = phase === 'waiting' ? null : await this.search(name).status();
        return { name, composition, charge, multiplicity, phase, status };
      }),
    );
    const sinceLastEvent = holder ? Math.max(0, Date.now() - statSync(this.layout.seriesRecord).mtimeMs) / 1000 : 0;
    return {
      name: this.layout.name,
      state: holder ? 'running' : state.isPublished ? 'finished' : 'suspended',
      seed: state.header.seed,
      paused: state.steering.paused,
      stopping: state.steering.stop !== null && state.stopReason === null,
      stop_reason: state.stopReason,
      done: searches.filter(({ phase }) => phase === 'finished').length,
      total: searches.length,
      jobs: searches.flatMap(({ status }) => status?.jobs ?? []),
      wall_seconds: Number((state.seconds + sinceLastEvent).toFixed(3)),
      searches,
      ...contactOf(holder),
    };
  }

  /** One of its searches, by name. */
  search(name: string): SearchHandle {
    return new SearchHandle(this.layout.ofSearch(name).outputFolder, name);
  }

  /** The request goes to every search that has not ended, also to those that have yet to begin. */
  signal(signal: SignalName, input?: unknown): Promise<void> {
    return sendSignal(this.layout, signal, input);
  }

  /** Gives the structures to each running search whose composition they have. Resolves to their number. */
  async addStructures(xyzFile: string): Promise<number> {
    const running = (await this.status()).searches.filter(({ status }) => status?.state === 'running');
    const faults: string[] = [];
    let count = 0;
    for (const { name } of running) {
      try {
        count = await this.search(name).addStructures(xyzFile);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        faults.push(`\n${name}: ${error.message}`);
      }
    }
    if (count > 0) return count;
    const message = `no search that is running now takes these structures; "status" shows which are.${faults.join('')}`;
    throw new InputError([{ file: xyzFile, message }]);
  }

  private state(): SeriesState {
    const { name, outputFolder } = this.layout;
    const state = readSeriesState(this.layout);
    if (state) return state;
    throw new UserError(`No series named ${name} has run in ${outputFolder}. Start it, or set OUT_DIR to its folder.`);
  }
}
