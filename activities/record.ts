import { Context } from '@temporalio/activity';
import type { JobResponse } from '../src/search/job-protocol.js';
import { nextAction } from '../src/search/schedule.js';
import { statusOf, workflowIdOf } from '../src/search/status.js';
import { stepName, type OpenTask, type Step } from '../src/search/tasks.js';
import { UserError } from '../src/system/errors.js';
import type { Logger } from '../src/system/logger.js';
import type { Signer } from '../src/system/signing.js';
import { roomBeside } from '../src/temporal/payloads.js';
import { programQueue } from '../src/temporal/task-queues.js';
import type { RecordActivities } from '../workflows/activities.js';
import type { Calculations } from './calculations.js';
import { guardRecord, refuse, type Implementations } from './guard.js';
import type { Recorder } from './recorder.js';

export interface RecordDependencies {
  readonly recorder: Recorder;
  readonly calculations: Calculations;
  readonly signer: Signer;
  readonly logger: Logger;
  /** The search's own. */
  readonly taskQueue: string;
  /** Ends the run with this error, and leaves the search unfinished. */
  readonly suspend: (error: unknown) => void;
}

/** The time-out bounds the wait after a crash, and each heartbeat is a write, so many jobs at once beat less often. */
function heartbeatTimeoutMs(slots: number): number {
  return Math.min(20_000, Math.max(5000, 500 * slots));
}

function kindsDue(task: OpenTask): readonly Step['kind'][] {
  if (task.kind === 'round') return ['Screen'];
  if (task.origin.minimum) return task.lastJob ? [] : ['SinglePoint'];
  return task.lastJob ? ['Opt', 'Freq', 'ReOpt'] : ['Opt'];
}

export function recordActivities({
  recorder,
  calculations,
  signer,
  logger,
  taskQueue,
  suspend,
}: RecordDependencies): RecordActivities {
  const { state, archive } = recorder;

  /** Anyone who reaches Temporal can start our workflows with any input, so each may act on its own task alone. */
  function checkCaller(...taskNames: (string | undefined)[]): void {
    const caller = Context.current().info.workflowExecution?.workflowId;
    if (!taskNames.some((name) => caller === workflowIdOf(state, name)))
      refuse(`${caller} is no workflow of this search.`);
  }

  function dueTask(step: Step): OpenTask {
    const task = state.open.get(step.name);
    const lastCycle = task ? state.settingsOf(task).max_freq : 0;
    const isInCycle = Number.isInteger(step.cycle) && step.cycle >= 1 && step.cycle <= lastCycle;
    const isDue = task?.running ? recorder.isRunning(step) : task && kindsDue(task).includes(step.kind) && isInCycle;
    return task && isDue ? task : refuse(`The record has no ${step.kind} due for ${step.name}.`);
  }

  const activities: Implementations<RecordActivities> = {
    readStatus: (running) => (checkCaller(undefined), statusOf(state, running)),
    async breed(serial, order, running) {
      checkCaller(undefined);
      await recorder.fillOrder(serial, order);
      return statusOf(state, running);
    },
    async endPhase(phase, running) {
      checkCaller(undefined);
      // Work may have been added since the workflow last looked.
      const isOver = nextAction(statusOf(state, running), running.length).type === 'endPhase';
      if (state.phase === phase && isOver) await recorder.endPhase();
      return { ...statusOf(state, running), isHeld: recorder.isHeld };
    },
    steer: (key, signal, inputs) => (checkCaller(undefined), recorder.steer(key, signal, inputs)),
    prepareJob(step) {
      checkCaller(step.name);
      const verdict = recorder.verdictOn(step);
      if (verdict) return { verdict };
      const task = dueTask(step);
      const calculation = state.calculationOf(task);
      const request = signer.sign('request', {
        searchId: state.header.id,
        step,
        work: recorder.issueJob(task, step),
        timeLimitSeconds: state.settingsOf(task).job_time_limit,
        calculation: { sha256: calculations.hashOf(calculation), taskQueue },
      });
      roomBeside(request);
      return {
        request,
        taskQueue: programQueue(signer, calculation.program),
        heartbeatTimeoutMs: heartbeatTimeoutMs(state.mostSlots),
      };
    },
    async recordJob(step, signed) {
      const response = signer.open<JobResponse>('response', signed);
      const isForThisStep = response?.step.name === step.name && stepName(response.step) === stepName(step);
      if (isForThisStep && response.searchId === state.header.id) await recorder.recordJob(response);
      return recorder.verdictOn(step) ?? null;
    },
    async concludeTask(name, isCancelled) {
      checkCaller(name, undefined);
      if (!state.open.has(name) && !state.closed.has(name)) refuse(`The record has no task ${name}.`);
      const areFilesRemoved = await recorder.concludeTask(name, isCancelled);
      return { ...state.closed.get(name), areFilesRemoved };
    },
    readCalculation: (sha256, part) => calculations.part(sha256, Number(part)),
    suspend(message, isUserError) {
      suspend(isUserError ? new UserError(message) : new Error(message));
    },
  };

  return guardRecord<RecordActivities>(activities, { outputFolder: archive.layout.outputFolder, logger, suspend });
}
