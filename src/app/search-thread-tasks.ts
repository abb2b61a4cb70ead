// What runs on the thread of search-thread.ts. It follows the record itself, so that no state has to be sent to it.
import { beginSearch } from '../archive/begin.js';
import { Layout } from '../archive/layout.js';
import { readState, RecordReader } from '../archive/record-reader.js';
import { DECISIONS } from '../search/decisions.js';
import type { Setup } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import { resultsOf } from '../search/summary.js';
import { errorCode, InputError, type Problem } from '../system/errors.js';

let reader: RecordReader | undefined;

const stateIn = (layout: Layout): SearchState => (reader ??= new RecordReader(layout.record)).state();

const TASKS = {
  begin: (layout: Layout, setup: Setup, stagesOnly: boolean): string[] =>
    beginSearch(layout, setup, readState(layout), stagesOnly),
  decide: (layout: Layout, name: keyof typeof DECISIONS, args: unknown[]): unknown =>
    (DECISIONS[name] as (state: SearchState, ...args: unknown[]) => unknown)(stateIn(layout), ...args),
  async writeReport(layout: Layout): Promise<void> {
    const { writeResultFiles } = await import('../report/write-results.js');
    writeResultFiles(resultsOf(stateIn(layout)), layout.outputFolder);
  },
};

export interface ThreadRequest {
  readonly layout: Pick<Layout, 'outputFolder' | 'name'>;
  readonly task: keyof typeof TASKS;
  readonly args: unknown[];
}

/** An error loses its class and its code on the way between threads, so those travel beside it. */
export type ThreadReply = { value: unknown } | { error: unknown; code?: string; problems?: readonly Problem[] };

export default async function perform({ layout, task, args }: ThreadRequest): Promise<ThreadReply> {
  try {
    const run = TASKS[task] as (layout: Layout, ...args: unknown[]) => unknown;
    return { value: await run(new Layout(layout.outputFolder, layout.name), ...args) };
  } catch (error) {
    return { error, code: errorCode(error), problems: error instanceof InputError ? error.problems : undefined };
  }
}
