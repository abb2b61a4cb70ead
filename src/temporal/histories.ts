import type { SearchState } from '../search/state.js';
import { workflowIdOf } from '../search/status.js';
import type { Service } from './service.js';

/** Deletes old histories, so that Temporal's database stops growing at `keep_histories`. The record has the results. */
export class HistoryPruner {
  /** The names of the finished tasks that may still have a history, oldest first. */
  private readonly kept: string[];
  private deleted = 0;
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly service: Service,
    private readonly state: SearchState,
    private readonly childrenPerRun: number,
  ) {
    // The run before may have kept more, or been cut off, so its last stretch is gone over again.
    this.kept = [...state.closed.keys()].slice(-(state.mostHistoriesKept + 2 * state.mostSlots + childrenPerRun));
  }

  onFinished(task: string): void {
    const { settings, mostSlots: slots } = this.state;
    this.kept.push(task);
    // The search workflow must have heard of a child's end before the child may go, hence the lower bound.
    for (const name of this.kept.splice(0, this.kept.length - Math.max(settings.keep_histories, 2 * slots + 2))) {
      this.enqueue(() => this.delete(workflowIdOf(this.state, name)));
      if (++this.deleted % this.childrenPerRun === 0) this.enqueue(() => this.deleteOldRuns());
    }
  }

  /** A history that is missed costs a few kilobytes, which is no reason to trouble the search. */
  private enqueue(step: () => Promise<unknown>): void {
    this.work = this.work.then(step).catch(() => undefined);
  }

  private delete(workflowId: string, runId?: string): Promise<unknown> {
    const { client, namespace } = this.service;
    return client.workflowService.deleteWorkflowExecution({ namespace, workflowExecution: { workflowId, runId } });
  }

  private async deleteOldRuns(): Promise<void> {
    const workflowId = workflowIdOf(this.state);
    const query = `WorkflowId = ${JSON.stringify(workflowId)} AND ExecutionStatus = "ContinuedAsNew"`;
    const runs = [];
    for await (const run of this.service.client.workflow.list({ query })) runs.push(run);
    runs.sort((a, b) => b.startTime.getTime() - a.startTime.getTime());
    const kept = Math.ceil(this.state.settings.keep_histories / this.childrenPerRun);
    for (const { runId } of runs.slice(kept)) await this.delete(workflowId, runId);
  }
}
