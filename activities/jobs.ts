import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Context } from '@temporalio/activity';
import { WorkflowNotFoundError, type Client } from '@temporalio/client';
import { ApplicationFailure, CancelledFailure } from '@temporalio/common';
import type { JobRunner } from '../src/jobs/job-runner.js';
import { packOutput } from '../src/jobs/pack-output.js';
import type { Calculation } from '../src/programs/job.js';
import { RETURNED, type JobRequest, type JobResponse } from '../src/search/job-protocol.js';
import { errorMessage, UserError } from '../src/system/errors.js';
import type { Logger } from '../src/system/logger.js';
import type { Signed, Signer } from '../src/system/signing.js';
import { roomBeside } from '../src/temporal/payloads.js';
import type { JobActivities } from '../workflows/activities.js';
import type { Calculations } from './calculations.js';
import { withHeartbeat } from './heartbeat.js';

export interface JobDependencies {
  readonly runner: JobRunner;
  readonly calculations: Calculations;
  readonly signer: Signer;
  readonly client: Client;
  readonly logger: Logger;
  /** The task queue that reaches this worker alone. */
  readonly workerQueue: string;
  /** Set in the process that keeps these searches' records, by id. It ends with them, and so takes the jobs of no other. */
  readonly ownSearches?: ReadonlyMap<string, { isRunning(step: JobRequest['step']): boolean }>;
}

/** A run that replaces a search's workflows has started the new ones within this time. */
const REPLACEMENT_MS = 3000;

/** Temporal offers such a job again, to any worker. */
function declined(message: string): ApplicationFailure {
  return ApplicationFailure.create({ message, type: 'Declined', category: 'BENIGN', nextRetryDelay: '500 ms' });
}

/** Such a failure goes to the workflow, which chooses another worker or suspends the search. */
function returned(type: string, message: string, ...details: string[]): ApplicationFailure {
  return ApplicationFailure.create({ message, type, details, nonRetryable: true, category: 'BENIGN' });
}

export function jobActivities(dependencies: JobDependencies): JobActivities {
  const { runner, calculations, signer, client, logger, workerQueue, ownSearches } = dependencies;

  function open(signed: unknown): JobRequest {
    const request = signer.open<JobRequest>('request', signed);
    if (!request) throw returned('Unsigned', 'Refused a job that was not signed with your key.');
    return request;
  }

  /** A run has no other worker to count on, so it lets the job meet the fault, which then suspends the search. */
  function checkFitness({ program }: Calculation): void {
    if (ownSearches || runner.isFitFor(program)) return;
    const message = `The worker on ${hostname()} cannot run ${program}: the program or room in its scratch folder is gone.`;
    logger.warn(`${message} It takes no such jobs until that is mended.`);
    throw returned(RETURNED.workerUnfit, message);
  }

  async function accept(request: JobRequest): Promise<Calculation> {
    const { taskQueue, heartbeatDetails: beginner } = Context.current().info;
    const ownSearch = ownSearches?.get(request.searchId);
    if (ownSearches && !ownSearch) throw declined('This process serves its own search only.');
    if (ownSearch && !ownSearch.isRunning(request.step))
      throw returned('NotDue', 'The record does not ask for this job.');
    const isFree = taskQueue !== workerQueue && !runner.hasBegun(request);
    if (isFree && typeof beginner === 'string' && beginner !== workerQueue) {
      throw returned(RETURNED.begunElsewhere, 'Another worker began this job.', beginner);
    }
    const calculation = await withHeartbeat(null, () => calculations.get(request.calculation, client)).catch(
      (error) => {
        throw declined(`The run did not send the calculation: ${errorMessage(error)}`);
      },
    );
    if (!runner.hasBegun(request)) checkFitness(calculation);
    if (isFree && !runner.cores.hasRoom(calculation.processors)) throw declined('All cores of this worker are taken.');
    // Should this worker die, the next attempt learns from the heartbeat where the job was begun.
    if (taskQueue !== workerQueue) Context.current().heartbeat(workerQueue);
    return calculation;
  }

  async function respond(request: JobRequest, calculation: Calculation): Promise<Signed<JobResponse>> {
    const { result, outputPath: path } = await runner.run(request, calculation);
    const room = roomBeside(result);
    const output = path === null ? null : ownSearches ? { path } : { packed: await packOutput(path, room) };
    return signer.sign('response', { searchId: request.searchId, step: request.step, workerQueue, result, output });
  }

  /** An attempt is also cancelled when it timed out, or its workflow was replaced. Its program must then go on. */
  async function releaseIfUnwanted({ searchId, step }: JobRequest, workflowId: string): Promise<void> {
    await sleep(REPLACEMENT_MS);
    const isUnwanted = await client.workflow
      .getHandle(workflowId)
      .describe()
      .then(
        ({ status }) => status.name !== 'RUNNING',
        (error) => error instanceof WorkflowNotFoundError,
      );
    if (isUnwanted) await runner.release(searchId, step.name);
  }

  async function run(signed: unknown): Promise<Signed<JobResponse>> {
    const request = open(signed);
    const calculation = await accept(request);
    try {
      return await withHeartbeat(workerQueue, () => respond(request, calculation));
    } catch (error) {
      const workflowId = Context.current().info.workflowExecution?.workflowId;
      // A run ends its own programs itself, as their tasks are concluded.
      if (error instanceof CancelledFailure && !ownSearches && workflowId)
        releaseIfUnwanted(request, workflowId).catch(() => undefined);
      if (error instanceof CancelledFailure) throw error;
      if (error instanceof Error && error.name === 'AbortError') throw declined('The job was ended on this worker.');
      logger.debug?.(String((error as Error).stack));
      checkFitness(calculation);
      throw returned(
        error instanceof UserError || !runner.isFitFor(calculation.program) ? 'UserError' : 'Fault',
        errorMessage(error),
      );
    }
  }

  async function release(signed: unknown): Promise<void> {
    const { searchId, step } = open(signed);
    await runner.release(searchId, step.name);
  }

  // Each kind of job has a name of its own, so that a history reads as the chemistry does.
  return { opt: run, freq: run, reopt: run, singlePoint: run, screen: run, release };
}
