// The record of a series as a file, in the state folder of its name.
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { faultAt } from '../formats/text.js';
import type { Settings } from '../search/input/keywords.js';
import type { SearchResults } from '../search/results.js';
import { STOP_REASONS } from '../search/schedule.js';
import { countsOf, searchesOf, sizeDistance } from '../search/series/plan.js';
import type { SeriesResults } from '../search/series/results.js';
import { SEARCH_PHASES } from '../search/series/schedule.js';
import { SERIES_FORMAT, SeriesState, type SeriesEvent, type SeriesHeader } from '../search/series/state.js';
import { SIGNAL_NAMES } from '../search/steering.js';
import type { InputError } from '../system/errors.js';
import type { FolderLock } from '../system/lock.js';
import type { Layout } from './layout.js';
import { createRecord, linesOf, parseLine, RecordWriter } from './record-file.js';
import { readResults } from './record-reader.js';
import { event } from './record-schema.js';

const search = z.object({
  name: z.string(),
  charge: z.int(),
  multiplicity: z.int(),
  counts: z.record(z.string(), z.int()),
});
const plan = z.object({ units: z.array(z.string()), clusters: z.array(search), fragments: z.array(search) });
const EVENT_SCHEMA = z.discriminatedUnion('type', [
  event('series', { id: z.string(), seed: z.int(), kept: z.array(z.string()), plan }),
  event('run', { plan, lastStage: z.string() }),
  event('request', { key: z.string(), signal: z.enum(SIGNAL_NAMES), inputs: z.array(z.unknown()) }),
  event('phase', { name: z.string(), phase: z.enum(SEARCH_PHASES) }),
  event('ended', { stopReason: z.enum(STOP_REASONS) }),
  event('suspended'),
  event('published'),
]);

/** A last line that a crash cut short was never acted on, and is passed over. */
function fold(file: string): { state: SeriesState; bytes: number } {
  const lines = [...linesOf(file)];
  if (lines.length > 1 && parseLine(lines[lines.length - 1]) === undefined) lines.pop();
  const fault = (index: number, message: string): InputError => faultAt(file, index + 1, message);
  const damage =
    'the record of the series is damaged. Restore it from a backup, or move it away: its searches keep their results.';
  const header = (lines.length > 0 ? parseLine(lines[0]) : undefined) as SeriesHeader | undefined;
  if (header?.type !== 'series') throw fault(0, damage);
  if (header.format > SERIES_FORMAT)
    throw fault(0, `cluster-search ${header.version} wrote this record, in a newer format. Upgrade to open it.`);
  const events = lines.map((line, index) => {
    const stored = parseLine(line);
    if (!EVENT_SCHEMA.safeParse(stored).success) throw fault(index, damage);
    return stored as SeriesEvent & { seconds: number };
  });
  const state = new SeriesState(header);
  for (const each of events) state.apply(each);
  return { state, bytes: lines.reduce((sum, line) => sum + line.length, 0) };
}

/** Undefined where there has been no series of that name. */
export function readSeriesState({ seriesRecord }: Layout): SeriesState | undefined {
  return existsSync(seriesRecord) ? fold(seriesRecord).state : undefined;
}

/** A folder may still hold the search of an earlier input, which is left out where its cluster is another. */
export function readSeriesResults(layout: Layout, state: SeriesState, settings: Settings): SeriesResults {
  const searches = new Map<string, SearchResults>();
  for (const { name, counts, charge, multiplicity } of searchesOf(state.plan)) {
    const results = readResults(layout.ofSearch(name).outputFolder, name);
    if (!results || sizeDistance(countsOf(results.prototype), counts) > 0) continue;
    if (results.settings.charge === charge && results.settings.multiplicity === multiplicity)
      searches.set(name, results);
  }
  return { state, settings, searches };
}

export function beginSeries(layout: Layout, header: SeriesHeader, earlier: SeriesState | undefined): void {
  if (earlier && existsSync(layout.seriesRecord)) {
    mkdirSync(layout.earlierRecords, { recursive: true });
    renameSync(layout.seriesRecord, join(layout.earlierRecords, `series-${earlier.header.id}.jsonl`));
  }
  createRecord(layout.seriesRecord, [{ ...header, seconds: 0 }]);
}

/** The one writer of a series' record. */
export class SeriesRecord {
  readonly state: SeriesState;
  private readonly writer: RecordWriter;
  private readonly secondsAtStart: number;

  /** `startMs` is when this run began, by `performance.now()`. */
  constructor(
    readonly layout: Layout,
    readonly lock: FolderLock,
    startMs: number,
  ) {
    const { state, bytes } = fold(layout.seriesRecord);
    this.state = state;
    this.writer = new RecordWriter(layout.seriesRecord, bytes);
    this.secondsAtStart = state.seconds - startMs / 1000;
  }

  record(event: SeriesEvent): void {
    this.lock.assertHeld();
    const timed = { ...event, seconds: Number((this.secondsAtStart + performance.now() / 1000).toFixed(3)) };
    this.writer.append(timed);
    this.state.apply(timed);
  }

  close(): void {
    this.writer.close();
  }
}
