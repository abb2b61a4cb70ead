import { statSync } from 'node:fs';
import { Layout } from '../archive/layout.js';
import { readState } from '../archive/record-reader.js';
import { fitToPrototype } from '../formats/seeds.js';
import { readLibrary } from '../formats/xyz.js';
import { completeness, type Completeness } from '../report/completeness.js';
import { progressOf, type Progress } from '../search/progress.js';
import type { SearchResults } from '../search/results.js';
import type { SearchState } from '../search/state.js';
import { refusalOf, SIGNAL_NAMES, type SignalName } from '../search/steering.js';
import { resultsOf } from '../search/summary.js';
import { InputError, UserError } from '../system/errors.js';
import { holderOf, type Holder } from '../system/lock.js';
import { post } from './inbox.js';

/** What `status --json` prints. */
export interface StatusReport extends Progress {
  readonly name: string;
  /** `suspended` is unfinished, with no process at work on it. */
  readonly state: 'running' | 'suspended' | 'finished';
  readonly seed: number;
  /** Null until there is a minimum. */
  readonly completeness: Completeness | null;
  readonly process: { readonly pid: number; readonly host: string } | null;
  readonly workflow_id: string | null;
  readonly temporal_address: string | null;
  readonly ui_url: string | null;
}

export type ContactReport = Pick<StatusReport, 'process' | 'workflow_id' | 'temporal_address' | 'ui_url'>;

export function contactOf(holder: Holder | undefined): ContactReport {
  return {
    process: holder ? { pid: holder.pid, host: holder.host } : null,
    workflow_id: holder?.contact?.workflowId ?? null,
    temporal_address: holder?.contact?.address ?? null,
    ui_url: holder?.contact?.uiUrl ?? null,
  };
}

export async function sendSignal(layout: Layout, signal: SignalName, input: unknown): Promise<void> {
  if (!SIGNAL_NAMES.includes(signal)) throw new UserError(`The signals are ${SIGNAL_NAMES.join(', ')}.`);
  const refusal = refusalOf(signal, [input]);
  if (refusal) throw new UserError(refusal);
  await post(layout, { signal, input });
}

/** A search in an output folder, whichever process runs it, if any. */
export class SearchHandle {
  private readonly layout: Layout;

  constructor(outputFolder: string, name: string) {
    this.layout = new Layout(outputFolder, name);
  }

  async status(): Promise<StatusReport> {
    const holder = await holderOf(this.layout.stateFolder);
    const state = this.state();
    const sinceLastEvent = holder ? Math.max(0, Date.now() - statSync(this.layout.record).mtimeMs) / 1000 : 0;
    return {
      name: this.layout.name,
      state: holder ? 'running' : state.isPublished ? 'finished' : 'suspended',
      seed: state.header.seed,
      ...progressOf(state, Number((state.seconds + sinceLastEvent).toFixed(3))),
      completeness: completeness(resultsOf(state)),
      ...contactOf(holder),
    };
  }

  /** All that is found so far. */
  results(): SearchResults {
    return resultsOf(this.state());
  }

  /** Resolves once the running search has recorded the request, and rejects where it refuses it. */
  signal(signal: SignalName, input?: unknown): Promise<void> {
    return sendSignal(this.layout, signal, input);
  }

  /** Has the running search optimise the structures of an xyz file next. Resolves to their number. */
  async addStructures(xyzFile: string): Promise<number> {
    const { prototype } = this.state().setup;
    const remedy = 'give a file whose structures have the atoms of the composition';
    const seeds = readLibrary(xyzFile).map((frame) => ({
      atoms: fitToPrototype(frame, prototype, xyzFile, remedy),
      comment: 'Added',
    }));
    if (seeds.length === 0) throw new InputError([{ file: xyzFile, message: 'holds no structure. Give an xyz file.' }]);
    await post(this.layout, { seeds });
    return seeds.length;
  }

  private state(): SearchState {
    const { name, outputFolder } = this.layout;
    const state = readState(this.layout);
    if (!state)
      throw new UserError(
        `No search named ${name} has run in ${outputFolder}. Start it, or set OUT_DIR to its folder.`,
      );
    return state;
  }
}
