import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createWhole } from '../system/files.js';
import type { Signer } from '../system/signing.js';

/**
 * Raise this with any change to the workflows' commands, or to the job protocol. A run then ends the workflows of the
 * earlier version and starts new ones from the record, so that no history has to replay under other code.
 */
export const ENGINE_VERSION = 3;

/** `variant` names whatever else makes the workflows on another queue outdated. */
export function searchQueue(signer: Signer, searchId: string, variant: string): string {
  return `cluster-search-${signer.fingerprint}-${searchId}-v${ENGINE_VERSION}-${variant}`;
}

/** Workers see only the jobs of their own key and version, and of programs that they have. */
export function programQueue(signer: Signer, program: string): string {
  return `cluster-search-${signer.fingerprint}-v${ENGINE_VERSION}-${program}`;
}

/** The queue goes with the scratch folder, since a worker that is started again there is the one that has the files. */
export function workerQueueOf(scratchFolder: string): string {
  const path = join(scratchFolder, 'worker-id');
  createWhole(path, randomBytes(6).toString('hex'));
  return `cluster-search-worker-${readFileSync(path, 'utf8')}`;
}
