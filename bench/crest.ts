// CREST on GFN2 and one thread, from a random packing that xtb has optimised.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import type { Structure } from '../src/chemistry/geometry.js';
import { monomersOf, type Prototype } from '../src/chemistry/prototype.js';
import { formatAtomLines } from '../src/formats/atom-lines.js';
import { readFrames } from '../src/formats/frames.js';
import { LIMITS } from '../src/formats/limits.js';
import { readLines } from '../src/formats/text.js';
import { buildCluster } from '../src/genetics/build.js';
import { randomStream } from '../src/genetics/random.js';
import { optimiseWithXtb } from './bare-xtb.js';
import { childCpuSeconds } from './cpu-time.js';

export interface CrestRun {
  readonly cpuSeconds: number;
  /** The lowest first. */
  readonly conformers: readonly { readonly atoms: Structure; readonly energyHartree: number }[];
}

async function runCrest(prototype: Prototype, folder: string): Promise<number> {
  const packing = buildCluster(prototype, 3, 1.2, randomStream(1, 'start'));
  const { minimum } = await optimiseWithXtb(packing, { method: 'GFN2', charge: 0, multiplicity: 1 });
  if (minimum === null) throw new Error("xtb could not optimise CREST's start.");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'start.xyz'), `${packing.length}\n\n${formatAtomLines(minimum.atoms)}`);
  const options = ['--gfn2', '--quick', ...(monomersOf(prototype).length > 1 ? ['--nci'] : []), '-T', '1'];
  const before = childCpuSeconds();
  await execa(process.env.CREST ?? 'crest', ['start.xyz', ...options], {
    cwd: folder,
    env: { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' },
    stdout: { file: join(folder, 'crest.out') },
  });
  return childCpuSeconds() - before;
}

/** Runs `$CREST`, or else `crest`, unless the folder holds a finished run. */
export async function crestRun(prototype: Prototype, folder: string): Promise<CrestRun> {
  const timeFile = join(folder, 'cpu-seconds.txt');
  if (!existsSync(timeFile)) writeFileSync(timeFile, `${await runCrest(prototype, folder)}\n`);
  const file = join(folder, 'crest_conformers.xyz');
  const frames = [...readFrames(file, readLines(file, LIMITS.libraryBytes))];
  return {
    cpuSeconds: Number(readFileSync(timeFile, 'utf8')),
    conformers: frames.map(({ atoms, comment }) => ({ atoms, energyHartree: parseFloat(comment) })),
  };
}
