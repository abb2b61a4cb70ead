// The record of a series, and its fold. The results are in the records of its searches.
import type { StopReason } from '../schedule.js';
import { FIRST_STAGE } from '../setup.js';
import { steer, UNSTEERED, type SignalName } from '../steering.js';
import type { SeriesPlan } from './plan.js';
import type { SearchPhase } from './schedule.js';

export const SERIES_FORMAT = 1;

export interface SeriesHeader {
  readonly type: 'series';
  readonly format: number;
  readonly id: string;
  readonly startedAt: string;
  readonly version: string;
  readonly seed: number;
  /** Whether its searches give up what an earlier series left unfinished. */
  readonly anew: boolean;
  /** The finished searches that it takes over as they are, since it only widens the series before it. */
  readonly kept: readonly string[];
  readonly plan: SeriesPlan;
}

export interface SeriesRequest {
  readonly key: string;
  readonly signal: SignalName;
  readonly inputs: readonly unknown[];
}

export type SeriesEvent =
  | SeriesHeader
  /** A process took up the series. */
  | { readonly type: 'run'; readonly plan: SeriesPlan; readonly lastStage: string }
  | ({ readonly type: 'request' } & SeriesRequest)
  /** A turn is recorded only once the search's own record is unfinished, so a published one after it is this series'. */
  | { readonly type: 'phase'; readonly name: string; readonly phase: SearchPhase }
  | { readonly type: 'suspended' }
  | { readonly type: 'ended'; readonly stopReason: StopReason }
  | { readonly type: 'published' };

export class SeriesState {
  plan: SeriesPlan;
  /** The stage whose energies the series compares. */
  lastStage: string = FIRST_STAGE.name;
  seconds = 0;
  steering = UNSTEERED;
  stopReason: StopReason | null = null;
  isPublished = false;
  /** By key, oldest first. Each search is given them all, whenever it opens. */
  readonly requests = new Map<string, SeriesRequest>();
  private readonly phases = new Map<string, SearchPhase>();

  constructor(readonly header: SeriesHeader) {
    this.plan = header.plan;
    for (const name of header.kept) this.phases.set(name, 'finished');
  }

  phaseOf(name: string): SearchPhase {
    return this.phases.get(name) ?? 'waiting';
  }

  apply(event: SeriesEvent & { readonly seconds: number }): void {
    this.seconds = event.seconds;
    if (event.type === 'run') [this.plan, this.lastStage] = [event.plan, event.lastStage];
    if (event.type === 'phase') this.phases.set(event.name, event.phase);
    if (event.type === 'ended') this.stopReason = event.stopReason;
    if (event.type === 'published') this.isPublished = true;
    if (event.type === 'request') {
      this.requests.set(event.key, event);
      this.steering = steer(this.steering, event.signal, event.inputs) ?? this.steering;
    }
  }
}
