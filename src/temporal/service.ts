import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Connection, isGrpcServiceError, WorkflowNotFoundError } from '@temporalio/client';
import { DefaultLogger, makeTelemetryFilterString, NativeConnection, Runtime, type LogEntry } from '@temporalio/worker';
import { errorMessage, UserError } from '../system/errors.js';
import type { Environment } from '../programs/adapter.js';
import { connectionFault } from './connection-faults.js';
import type { Logger } from '../system/logger.js';

export interface Service {
  readonly address: string;
  readonly namespace: string;
  readonly client: Client;
  readonly workerConnection: NativeConnection;
  close(): Promise<void>;
}

const CLOSING_MS = 1000;
const RESTART_PATIENCE_MS = 15_000;
/** Our own server has answered once already, so it is only slow, as on a machine that is short of cores. */
const OWN_SERVER_PATIENCE_MS = 120_000;

// The SDK has one logger for the whole process.
let logger: Logger | undefined;

function log({ level, message, meta }: LogEntry): void {
  const error = meta?.error === undefined ? '' : errorMessage(meta.error);
  logger?.debug?.(`Temporal SDK ${level}: ${message} ${meta?.error instanceof Error ? meta.error.stack : error}`);
  if (meta?.sdkComponent === 'workflow') logger?.warn(message);
}

function installRuntime(newLogger: Logger): void {
  if (logger === undefined) {
    Runtime.install({
      logger: new DefaultLogger('WARN', log),
      // A run ends its programs before its workers, so it handles signals itself.
      shutdownSignals: [],
      // Forwarding the log of the SDK's native part wakes the process ten times a second.
      telemetryOptions: {
        logging: newLogger.debug
          ? { filter: makeTelemetryFilterString({ core: 'WARN', other: 'ERROR' }), forward: {} }
          : { filter: 'off' },
      },
    });
  }
  logger = newLogger;
}

/** To our own server at `ownAddress`, else to the service that Temporal's variables and profile name. */
export async function connect(env: Environment, ownAddress: string | null, newLogger: Logger): Promise<Service> {
  installRuntime(newLogger);
  let address = ownAddress ?? env.TEMPORAL_ADDRESS ?? '';
  try {
    const { connectionOptions, namespace = 'default' } = ownAddress
      ? { connectionOptions: { address } }
      : (await import('@temporalio/envconfig')).loadClientConnectConfig({
          overrideEnvVars: env as Record<string, string>,
        });
    address = connectionOptions.address ?? address;
    // This one first, since it fails at once where the other would wait.
    const workerConnection = await NativeConnection.connect(connectionOptions);
    // Callers do their own retries. The SDK's would fire after the connection is closed, as an uncaught error.
    const connection = await Connection.connect({ ...connectionOptions, interceptors: [] });
    await connection.workflowService.describeNamespace({ namespace });
    const close = async (): Promise<void> => {
      const closed = Promise.allSettled([connection.close(), workerConnection.close()]);
      await Promise.race([closed, sleep(CLOSING_MS, undefined, { ref: false })]);
    };
    return { address, namespace, client: new Client({ connection, namespace }), workerConnection, close };
  } catch (error) {
    newLogger.debug?.(`Connecting to ${address}: ${errorMessage(error)}`);
    const { cause, remedy } = connectionFault(error);
    throw new UserError(`Cannot use Temporal at ${address}: ${cause}.${ownAddress ? '' : ` ${remedy}`}`);
  }
}

/** The server may be starting again just now, as after a crash of its host. */
export async function connectPatiently(
  env: Environment,
  ownAddress: string | null,
  newLogger: Logger,
  signal: AbortSignal,
): Promise<Service> {
  const patienceMs = ownAddress ? OWN_SERVER_PATIENCE_MS : RESTART_PATIENCE_MS;
  for (const deadlineMs = Date.now() + patienceMs; ; await sleep(250)) {
    try {
      return await connect(env, ownAddress, newLogger);
    } catch (error) {
      if (signal.aborted || Date.now() > deadlineMs) throw error;
    }
  }
}

// These are gRPC's codes for cancelled, unknown, deadline exceeded, exhausted, internal and unavailable.
const PASSING_FAULTS = new Set([1, 2, 4, 8, 13, 14]);

/** Whether the call may succeed once the server is back, or has its database again. */
export function isServerAway(error: unknown): boolean {
  if (error instanceof WorkflowNotFoundError) return true;
  if (isGrpcServiceError(error)) return PASSING_FAULTS.has(Number(error.code));
  return error instanceof Error && isServerAway(error.cause);
}

/** Whether any worker has lately asked for the activities of this queue. */
export async function hasWorkers({ client, namespace }: Service, taskQueue: string): Promise<boolean> {
  const activityQueue = { namespace, taskQueue: { name: taskQueue }, taskQueueType: 2 };
  return (await client.workflowService.describeTaskQueue(activityQueue)).pollers.length > 0;
}
