import { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { packageFile } from '../system/package-files.js';
import type { JobContext } from './calculator.js';

const CLOCK_MS = 250;
/** A thread that is kept has its code compiled already. */
const IDLE_MS = 600_000;

/** These threads run the functions of job-thread.ts, so that the main one stays free for heartbeats and signals. */
export class JobThreads {
  private pool: Piscina | undefined;

  constructor(private readonly cores: number) {}

  /** The result is undefined where the job's time limit ended the work. */
  async run<Result>(
    name: 'builtinJob' | 'screeningRound',
    argument: object,
    { signal, timeLimitSeconds }: Pick<JobContext, 'signal' | 'timeLimitSeconds'>,
  ): Promise<{ result: Result | undefined; seconds: number }> {
    const filename = packageFile('dist/src/jobs/job-thread.js');
    this.pool ??= new Piscina({
      filename,
      minThreads: 0,
      maxThreads: this.cores,
      idleTimeout: IDLE_MS,
      resourceLimits: { codeRangeSizeMb: 32 },
    });
    const begunMs = performance.now();
    const seconds = (): number => Math.round(performance.now() - begunMs) / 1000;
    const overdue = new AbortController();
    const clock = setInterval(() => seconds() > (timeLimitSeconds() ?? Infinity) && overdue.abort(), CLOCK_MS);
    const transferList = Object.values(argument).filter((value) => value instanceof MessagePort) as never[];
    try {
      const options = { name, transferList, signal: AbortSignal.any([signal, overdue.signal]) };
      return { result: (await this.pool.run(argument, options)) as Result, seconds: seconds() };
    } catch (error) {
      if (signal.aborted || !overdue.signal.aborted) throw error;
      return { result: undefined, seconds: seconds() };
    } finally {
      clearInterval(clock);
    }
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}
