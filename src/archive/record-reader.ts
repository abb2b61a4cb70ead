import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { RECORD_FORMAT, type Header, type TimedEvent } from '../search/events.js';
import type { LibraryUpdate } from '../search/library-updates.js';
import type { SearchResults } from '../search/results.js';
import { SearchState } from '../search/state.js';
import { resultsOf } from '../search/summary.js';
import { errorMessage, InputError } from '../system/errors.js';
import { format1Upgrader } from './format-1.js';
import { Layout } from './layout.js';
import { createRecord, linesOf, parseLine } from './record-file.js';
import { EVENT_SCHEMA } from './record-schema.js';

/** Folds a record of any released format into a state, and can follow it as it grows. */
export class RecordReader {
  /** The length of the part that has been read. */
  bytes = 0;
  format = RECORD_FORMAT;
  private lines = 0;
  private folded: SearchState | undefined;
  private upgrade = (event: object): object[] => [event];

  constructor(private readonly path: string) {}

  /** Reads to the end. */
  state(): SearchState {
    for (const events = this.events(); !events.next().done;);
    return this.folded as SearchState;
  }

  /** The events not yet read. A last line that a crash cut short was never acted on, and is passed over. */
  *events(): Generator<{ event: TimedEvent; updates: LibraryUpdate[] }> {
    let isTorn = false;
    for (const line of linesOf(this.path, this.bytes)) {
      if (isTorn) throw this.damage('it is not JSON');
      const stored = parseLine(line);
      isTorn = stored === undefined;
      if (stored === undefined) continue;
      if (this.lines === 0) this.chooseFormat(stored);
      yield* this.fold(stored);
      this.lines++;
      this.bytes += line.length;
    }
    if (this.lines === 0) throw this.damage('it is empty');
  }

  private chooseFormat({ type, format = 0, version }: Partial<Header>): void {
    if (type !== 'search') throw this.damage('it has no header');
    if (format > RECORD_FORMAT) {
      const message = `cluster-search ${version} wrote this record, in a newer format. Upgrade to open it.`;
      throw new InputError([{ file: this.path, line: 1, message }]);
    }
    this.format = format;
    if (format === 1) this.upgrade = format1Upgrader();
  }

  private fold(stored: object): { event: TimedEvent; updates: LibraryUpdate[] }[] {
    try {
      return (this.upgrade(stored) as TimedEvent[]).map((event) => {
        const issue = EVENT_SCHEMA.safeParse(event).error?.issues[0];
        if (issue) throw new Error(`${issue.path.join('.')}: ${issue.message}`);
        this.folded ??= new SearchState(event as Header);
        return { event, updates: this.folded.apply(event) };
      });
    } catch (error) {
      throw this.damage(errorMessage(error));
    }
  }

  private damage(what: string): InputError {
    const message = `the record is damaged (${what}). Restore it from a backup, or move it away to restart from the libraries.`;
    return new InputError([{ file: this.path, line: this.lines + 1, message }]);
  }
}

/** Undefined where there has been no search. The record may be growing meanwhile. */
export function readState(layout: Layout): SearchState | undefined {
  return existsSync(layout.record) ? new RecordReader(layout.record).state() : undefined;
}

/** The search of that name in that folder, running or not. */
export function readResults(outputFolder: string, name: string): SearchResults | undefined {
  const state = readState(new Layout(outputFolder, name));
  return state && resultsOf(state);
}

/** Writes a record anew in the current format, which older releases then refuse. The original is kept beside it. */
export function migrateRecord(layout: Layout, searchId: string, format: number): void {
  mkdirSync(layout.earlierRecords, { recursive: true });
  copyFileSync(layout.record, join(layout.earlierRecords, `record-${searchId}-format${format}.jsonl`));
  createRecord(
    layout.record,
    (function* (): Generator<TimedEvent> {
      for (const { event } of new RecordReader(layout.record).events()) yield event;
    })(),
  );
}
