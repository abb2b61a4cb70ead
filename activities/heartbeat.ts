import { Context } from '@temporalio/activity';

/** The shortest interval, at the shortest time-out. */
export const HEARTBEAT_MS = 1500;
/** Two beats in a row may then be lost. */
const SHARE_OF_TIMEOUT = 0.3;

/** Tells Temporal that this worker lives until `work` ends. Rejects as soon as the activity is cancelled. */
export async function withHeartbeat<T>(details: unknown, work: () => Promise<T>): Promise<T> {
  const context = Context.current();
  // Most jobs of a fast program are over before the first beat is due, unless there is something to say.
  if (details !== null) context.heartbeat(details);
  const intervalMs = Math.max(HEARTBEAT_MS, SHARE_OF_TIMEOUT * (context.info.heartbeatTimeoutMs ?? 0));
  const timer = setInterval(() => context.heartbeat(details), intervalMs);
  try {
    return await Promise.race([work(), context.cancelled]);
  } finally {
    clearInterval(timer);
  }
}
