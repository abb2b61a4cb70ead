import { createReadStream, existsSync } from 'node:fs';
import { copyFile, link, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { JobKind } from '../programs/job.js';
import type { Layout } from './layout.js';
import type { JobResponse } from '../search/job-protocol.js';

/** Holds a candidate's latest program outputs until its outcome says whether they become its `.out` file. */
export class HeldOutputs {
  constructor(private readonly layout: Layout) {}

  async hold(name: string, kind: JobKind, output: JobResponse['output']): Promise<void> {
    const path = this.pathOf(name, kind);
    await mkdir(this.layout.heldOutputs, { recursive: true });
    await rm(path, { force: true });
    if (output === null) return;
    if ('packed' in output) await writeFile(path, gunzipSync(Buffer.from(output.packed, 'base64')));
    // The file is gone where the search has moved to another host since the job ran.
    else if (existsSync(output.path)) await link(output.path, path).catch(() => copyFile(output.path, path));
  }

  async publish(name: string, kinds: readonly JobKind[]): Promise<void> {
    const parts = kinds.map((kind) => this.pathOf(name, kind)).filter((path) => existsSync(path));
    if (parts.length === 0) return;
    const draft = this.pathOf(name, 'part');
    const file = await open(draft, 'w');
    try {
      for (const part of parts) await writeFile(file, createReadStream(part));
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, this.layout.output(`${name}.out`));
  }

  async drop(name: string): Promise<void> {
    await Promise.all(
      (['Opt', 'Freq', 'ReOpt', 'SinglePoint'] as const).map((kind) => rm(this.pathOf(name, kind), { force: true })),
    );
  }

  private pathOf(name: string, suffix: JobKind | 'part'): string {
    return join(this.layout.heldOutputs, `${name}.${suffix}`);
  }
}
