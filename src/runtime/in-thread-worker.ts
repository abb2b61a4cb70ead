// This file alone leans on the inside of Temporal's SDK, whose version is pinned. Check it on every upgrade.
import { Worker, type WorkerOptions } from '@temporalio/worker';
import { globalHandlers } from '@temporalio/worker/lib/workflow/vm-shared';

/**
 * Runs workflows in the main thread, still in their sandbox. The SDK's way costs a tenth of a search's overhead: a
 * second copy of the SDK in a thread, a watchdog thread for every call, and a stack trace for every promise.
 * The SDK then takes over the process's `unhandledRejection`, so this is not for a process that is someone else's.
 */
export class InThreadWorker extends Worker {
  static override create(options: WorkerOptions): Promise<Worker> {
    // The handlers serve only the "Call stack" tab of Temporal's UI.
    globalHandlers.installed = true;
    return super.create({ ...options, debugMode: true });
  }

  protected static override createWorkflowCreator(
    ...[bundle, options, logger]: Parameters<typeof Worker.createWorkflowCreator>
  ): ReturnType<typeof Worker.createWorkflowCreator> {
    const unwatched = { ...options, isolateExecutionTimeoutMs: undefined as unknown as number };
    return super.createWorkflowCreator(bundle, unwatched, logger);
  }
}
