import { errorMessage } from '../system/errors.js';
import type { Host, HostOptions } from './host.js';
import { startOwnServer } from './own-server.js';

export interface TemporalOptions extends Omit<HostOptions, 'server'> {
  /** Temporal's CLI, or null on a service. */
  readonly executable: string | null;
  readonly databaseFolders: readonly string[];
}

const MOST_SERVERS = 3;

/**
 * Calls `serve` with a connection to Temporal, and again with a new one whenever the run's own server was lost.
 * `serve` returns whether its work is over.
 */
export async function withTemporal(options: TemporalOptions, serve: (host: Host) => Promise<boolean>): Promise<void> {
  const { executable, databaseFolders, logger, signal } = options;
  for (let servers = 1; ; servers++) {
    // The server starts while the SDK loads, since each takes about a second.
    const starting = executable === null ? null : startOwnServer(executable, databaseFolders, logger, signal);
    const [server, { Host }] = await Promise.all([starting, import('./host.js')]);
    let host: Host | undefined;
    try {
      host = await Host.connect({ ...options, server });
      if (!host || (await serve(host)) || signal.aborted) return;
    } finally {
      await host?.close();
      await server?.stop();
    }
    if (servers === MOST_SERVERS)
      throw new Error(`Temporal's server keeps ending: ${errorMessage(await server?.lost)}`);
    logger.warn("Temporal's server does not start again at its address. Starting one on other ports.");
  }
}
