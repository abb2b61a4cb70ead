// Which search of a series has its turn next. The series workflow runs this in its sandbox, so it imports only types.
import type { StopReason } from '../schedule.js';
import type { Steering } from '../steering.js';

/**
 * In its first turn a search takes seeds from the searches before it, and runs its builds and matings. It is then held
 * until those after it have done the same. In its second turn it takes their seeds, and runs its stages.
 */
export const SEARCH_PHASES = ['waiting', 'first turn', 'held', 'second turn', 'finished'] as const;
export type SearchPhase = (typeof SEARCH_PHASES)[number];

export interface ScheduledSearch {
  readonly name: string;
  readonly phase: SearchPhase;
  /** The names of the searches whose seeds its second turn waits for. */
  readonly awaits: readonly string[];
  /** The share of the slots that it can fill. Null where this run has not opened it. */
  readonly load: number | null;
}

export interface SeriesStatus {
  readonly searches: readonly ScheduledSearch[];
  readonly steering: Pick<Steering, 'paused' | 'stop'>;
  /** Set once the series has ended. */
  readonly stopReason: StopReason | null;
}

export type SeriesAction = { readonly type: 'open'; readonly name: string } | { readonly type: 'end' | 'wait' };

/** Each open search has two threads of its own, and about 100 MB. */
const MOST_OPEN_SEARCHES = 16;

export function nextInSeries({ searches, steering }: SeriesStatus): SeriesAction {
  const open = searches.filter(({ load }) => load !== null);
  const closed = (...phases: SearchPhase[]): ScheduledSearch[] =>
    searches.filter(({ load, phase }) => load === null && phases.includes(phase));
  const hasSeeds = (name: string): boolean =>
    !searches.some((other) => other.name === name && (other.phase === 'waiting' || other.phase === 'first turn'));
  // The second turns go from the largest size down, so that a find reaches every smaller one.
  const due = steering.stop
    ? closed('held')
    : [
        ...closed('waiting'),
        ...closed('held')
          .filter(({ awaits }) => awaits.every(hasSeeds))
          .reverse(),
      ];
  const hasRoom = open.reduce((sum, { load }) => sum + (load ?? 0), 0) < 1 && (!steering.paused || steering.stop);
  // A search that a crash cut off may have programs running, and so waits for nothing.
  const next = closed('first turn', 'second turn').at(0) ?? (hasRoom ? due.at(0) : undefined);
  if (next && open.length < MOST_OPEN_SEARCHES) return { type: 'open', name: next.name };
  return { type: open.length === 0 && due.length === 0 ? 'end' : 'wait' };
}
