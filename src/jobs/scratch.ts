// These functions keep room for jobs on the scratch disk.
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { whenRoom } from '../system/disk.js';
import { readIfPresent } from '../system/files.js';
import type { JobContext } from './calculator.js';

const BULKY_BYTES = 2 ** 20;

/** Makes the job's folder, also where the whole scratch folder was removed, and writes to it once there is room. */
export function withRoom<T>({ folder, logger, signal }: JobContext, write: () => T | Promise<T>): Promise<T> {
  let existing = folder;
  while (!existsSync(existing)) existing = dirname(existing);
  return whenRoom(existing, { warn: logger.warn, signal }, () => {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return write();
  });
}

/** Frees a full disk of integrals and restart files, which can be made again. A finished job keeps its output. */
export function removeBulkyFiles(folder: string): void {
  if (!existsSync(folder)) return;
  const hasFinished = readIfPresent(join(folder, 'job.exit')) === '0\n';
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) removeBulkyFiles(path);
    else if (entry.name === 'result.json' || (hasFinished && /\.(out|log)$/.test(entry.name))) continue;
    else if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > BULKY_BYTES) rmSync(path, { force: true });
  }
}
