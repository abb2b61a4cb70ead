import type { WorkflowHandle } from '@temporalio/client';
import type { Recorder } from '../../activities/recorder.js';
import { WORKFLOW_TASK_TIMEOUT } from '../../workflows/activities.js';
import { asMarkdownText } from '../../workflows/details.js';
import { REFRESH_SIGNAL } from '../../workflows/requests.js';
import type { search, SearchStart } from '../../workflows/search.js';
import { formulaOf } from '../chemistry/prototype.js';
import { isDropped } from '../search/setup.js';
import { workflowIdOf } from '../search/status.js';
import { MATINGS_ARE_OVER } from '../search/steering.js';
import type { Logger } from '../system/logger.js';
import type { Signer } from '../system/signing.js';
import { keepHistoriesForGood, registerAttributes } from '../temporal/namespace.js';
import type { Service } from '../temporal/service.js';
import { followWorkflow, sendUpdate } from './follow-workflow.js';
import type { Request } from './inbox.js';
import { endOutdatedWorkflows, unlessAbsent } from './outdated-workflows.js';

export interface WorkflowOptions {
  readonly recorder: Recorder;
  readonly signer: Signer;
  readonly logger: Logger;
  readonly taskQueue: string;
  readonly childrenPerRun: number;
  readonly isOwnServer: boolean;
  /** Set in a series, whose workflow is the parent of its searches'. */
  readonly startAsChild?: (start: SearchStart) => Promise<void>;
}

/** The search's workflow, as its run sees it from outside. */
export class SearchWorkflow {
  readonly handle: WorkflowHandle;

  constructor(
    private readonly service: Service,
    private readonly options: WorkflowOptions,
  ) {
    this.handle = service.client.workflow.getHandle(workflowIdOf(options.recorder.state));
  }

  follow(signal: AbortSignal, onStarted: () => Promise<void>): Promise<void> {
    const { recorder, logger, isOwnServer } = this.options;
    const { workflowId } = this.handle;
    const start = (): Promise<void> => this.startOrRefresh().then(onStarted);
    const isOver = (): boolean => recorder.state.stopReason !== null || recorder.isHeld;
    return followWorkflow(
      this.service.client,
      { kind: 'search', workflowId, logger, isOwnServer, start, isOver },
      signal,
    );
  }

  /** Returns why the request was refused, if it was. */
  async forward(request: Request, id: string): Promise<string | null> {
    const { state, archive } = this.options.recorder;
    if ('seeds' in request) {
      if (!state.requestKeys.has(id) && state.phase === 'stages') return MATINGS_ARE_OVER;
      if (!state.requestKeys.has(id)) archive.record({ type: 'seeds', key: id, seeds: request.seeds });
      await this.handle.signal(REFRESH_SIGNAL);
      return null;
    }
    return sendUpdate(this.handle, request, id, state.requestKeys);
  }

  private async startOrRefresh(): Promise<void> {
    const { service, handle } = this;
    const { recorder, signer, logger, taskQueue, childrenPerRun, isOwnServer, startAsChild } = this.options;
    const { state } = recorder;
    const description = await handle.describe().catch(unlessAbsent);
    const isRunning = description?.status.name === 'RUNNING';
    if (isRunning && description.taskQueue === taskQueue) return handle.signal(REFRESH_SIGNAL);
    if (!isRunning && state.families.length > 0 && state.reopenings === 0 && !startAsChild)
      logger.info('Temporal has no running workflow for this search. Going on from the record.');
    if (isOwnServer) await keepHistoriesForGood(service);
    const searchAttributes = await registerAttributes(service);
    const workerQueues = await endOutdatedWorkflows(service.client, recorder, signer, taskQueue);
    const dropped = state.setup.stages.filter(isDropped);
    await recorder.cancelTasks(
      (task) => task.kind === 'candidate' && dropped.some(({ name }) => name === task.origin.stage),
    );
    const { program, method } = state.setup.stages[0].calculation;
    const start: SearchStart = {
      workflowId: handle.workflowId,
      taskQueue,
      args: [{ name: state.settings.name, running: [], workerQueues, childrenPerRun, searchAttributes }],
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      staticSummary: asMarkdownText(
        `${formulaOf(state.setup.prototype)} with ${program} ${method}`.replace(/\s+/g, ' ').slice(0, 150),
      ),
    };
    await (startAsChild ? startAsChild(start) : service.client.workflow.start<typeof search>('search', start));
  }
}
