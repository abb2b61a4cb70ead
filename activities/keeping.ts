import { Context } from '@temporalio/activity';
import { ApplicationFailure } from '@temporalio/common';
import { z } from 'zod';
import type { Archive } from '../src/archive/archive.js';
import { UnknownToRecord, type Keeper } from '../src/archive/keeper.js';
import { ORDERS, PHASES, STOP_REASONS, type Delivery, type KeepingActivities } from '../workflows/contracts.js';
import type { NearbyRecord } from './jobs.js';

const count = z.int().min(0);
const steering = z.object({
  added: z.record(z.enum(ORDERS), count).refine(({ seed, refine }) => seed === 0 && refine === 0),
  paused: z.boolean(),
  stop: z.enum(['soon', 'now']).nullable(),
});
const step = z.object({
  name: z.string(),
  kind: z.enum(['Opt', 'Freq', 'ReOpt', 'Screen']),
  cycle: count.min(1).max(1000),
});
const stopReason = z.enum(STOP_REASONS);

async function inTurn<Result>(archive: Archive, work: () => Promise<Result>): Promise<Result> {
  try {
    return await archive.exclusively(work);
  } catch (error) {
    throw error instanceof UnknownToRecord ? ApplicationFailure.nonRetryable(error.message, 'UnknownToRecord') : error;
  }
}

export function nearbyRecord(archive: Archive, keeper: Keeper): NearbyRecord {
  return {
    hasVerdictOn: (ticket) => keeper.hasVerdictOn(ticket),
    settle: (ticket, receipt) => inTurn(archive, () => keeper.settle(ticket, receipt)),
  };
}

/** Anyone who reaches Temporal can start one of our workflows with any input, so no argument is taken on trust. */
export function keepingActivities(archive: Archive, keeper: Keeper): KeepingActivities {
  function checked<Args extends unknown[], Result>(
    schema: z.ZodType<Args>,
    work: (...args: Args) => Promise<Result>,
  ): (...args: unknown[]) => Promise<Result> {
    return async (...given) => {
      const args = schema.safeParse(given);
      if (!args.success || !Context.current().info.isLocal) {
        throw ApplicationFailure.nonRetryable('Refused a malformed request to the record.', 'Malformed');
      }
      return inTurn(archive, () => work.apply(keeper, args.data));
    };
  }

  return {
    synchronise: checked(z.tuple([steering]), keeper.synchronise),
    enterPhase: checked(z.tuple([z.enum(PHASES), stopReason.nullable()]), keeper.enterPhase),
    fillOrder: checked(z.tuple([count.min(1), z.enum(ORDERS)]), keeper.fillOrder),
    issueJob: checked(z.tuple([step]), keeper.issueJob),
    judgeJob: checked(z.tuple([step, z.custom<Delivery>()]), keeper.judgeJob),
    concludeTask: checked(z.tuple([z.string(), z.enum(['complete', 'cancelled', 'broken'])]), keeper.concludeTask),
    endSearch: checked(z.tuple([stopReason]), keeper.endSearch),
  };
}
