// The threads of threads.ts run these functions.
import { once } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { randomStream } from '../genetics/random.js';
import { runRound, type Relax, type Relaxed, type RoundRequest, type RoundResult } from '../genetics/round.js';
import { modelFor } from '../programs/builtin/index.js';
import type { Calculation } from '../programs/job.js';

export { runBuiltinJob as builtinJob } from '../programs/builtin/index.js';

export interface RoundWork {
  readonly round: RoundRequest;
  readonly seed: number;
  readonly streamLabel: string;
  readonly calculation: Calculation;
  /** Takes each trial to a program, and brings back its minimum. A built-in potential relaxes in this thread. */
  readonly port?: MessagePort;
}

function relaxerFor({ port, calculation }: RoundWork): Relax {
  if (port) {
    return async (atoms) => {
      port.postMessage(atoms);
      return (await once(port, 'message'))[0] as Relaxed | null;
    };
  }
  const model = modelFor(calculation);
  return (atoms) => Promise.resolve(model.relax(atoms));
}

export function screeningRound(work: RoundWork): Promise<RoundResult> {
  return runRound(work.round, relaxerFor(work), randomStream(work.seed, work.streamLabel));
}
