import { Piscina } from 'piscina';
import type { Layout } from '../archive/layout.js';
import type { Decide } from '../search/decisions.js';
import type { Setup } from '../search/setup.js';
import { InputError } from '../system/errors.js';
import { packageFile } from '../system/package-files.js';
import type { ThreadReply, ThreadRequest } from './search-thread-tasks.js';

/** Breeds and compares beside the main thread, so that heartbeats and signals are never late. */
export class SearchThread {
  private readonly pool = new Piscina({
    filename: packageFile('dist/src/app/search-thread-tasks.js'),
    minThreads: 1,
    maxThreads: 1,
    resourceLimits: { codeRangeSizeMb: 32 },
  });
  private work = new AbortController();

  constructor(private readonly layout: Layout) {}

  readonly decide = ((name, ...args) => this.perform('decide', name, args)) as Decide;

  /** Writes the record of a new search, and returns warnings. */
  begin(setup: Setup, stagesOnly: boolean): Promise<string[]> {
    return this.perform('begin', setup, stagesOnly) as Promise<string[]>;
  }

  async writeReport(): Promise<void> {
    await this.perform('writeReport');
  }

  /** Gives up what it is doing. Later requests get a new thread. */
  interrupt(): void {
    this.work.abort();
    this.work = new AbortController();
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async perform(task: ThreadRequest['task'], ...args: unknown[]): Promise<unknown> {
    const request: ThreadRequest = { layout: this.layout, task, args };
    const reply = (await this.pool.run(request, { signal: this.work.signal })) as ThreadReply;
    if ('value' in reply) return reply.value;
    throw reply.problems ? new InputError(reply.problems) : Object.assign(reply.error as Error, { code: reply.code });
  }
}
