import { proxyLocalActivities, type ActivityOptions } from '@temporalio/workflow';
import type { KeepingActivities } from './contracts.js';

// Faults of chemistry are values, so an error is a lost worker or a fault of the machine, and is retried for ever.
const retry = { initialInterval: '100 milliseconds', maximumInterval: '2 seconds' } as const;

/** Local, since they run in the process that owns the record. One may wait days for room on the disk. */
export function keeping(summary?: string): KeepingActivities {
  return proxyLocalActivities<KeepingActivities>({ startToCloseTimeout: '30 days', retry, summary });
}

/**
 * For activities that last as long as a calculation. The heartbeat timeout bounds the wait after a crash. It can be
 * this short because a needless retry costs nothing: it finds the program running and waits for it.
 */
export const LONG_RUNNING: ActivityOptions = {
  startToCloseTimeout: '3650 days',
  heartbeatTimeout: '5 seconds',
  cancellationType: 'TRY_CANCEL',
  retry,
};

/** For jobs that the run hands back itself after a crash. Every heartbeat is a write to the server's database. */
export const RECLAIMED: ActivityOptions = { ...LONG_RUNNING, heartbeatTimeout: '2 minutes' };

/** For activities that are over at once. One that was lost with its worker is offered again at this timeout. */
export const BRIEF: ActivityOptions = { startToCloseTimeout: '3 seconds', retry };
