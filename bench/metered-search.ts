// Runs the built command on the input that `init` writes, and notes the CPU time at which each candidate ends.
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { Layout } from '../src/archive/layout.js';
import { readResults } from '../src/archive/record-reader.js';
import { sum } from '../src/chemistry/vectors.js';
import type { LevelResults } from '../src/search/results.js';
import { COMMAND } from './product.js';

const NAME = 'c';
const SAMPLE_MS = 250;
const EXIT_CODE_OF_SIGTERM = 143;

export interface SearchPlan {
  /** As it is typed after `init`. */
  readonly typed: string;
  /** They overrule those of `init`. */
  readonly keywords: readonly string[];
  readonly capCpuSeconds: number;
  /** Structures to start from, as the text of an xyz file. */
  readonly seeds?: string;
}

interface Meter {
  /** Of the command, Temporal's server and the programs together, by the name of the candidate that ended then. */
  readonly endedAtCpuSeconds: Record<string, number>;
  cpuSeconds: number;
}

export type MeteredSearch = Readonly<Meter> & LevelResults;

function processTable(): { pid: number; parent: number; cpuSeconds: number }[] {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
        const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
        return { pid: Number(pid), parent: Number(fields[1]), cpuSeconds: sum(fields.slice(11, 15).map(Number)) / 100 };
      } catch {
        // A process that has just ended counts with its parent in the next sample.
        return [];
      }
    });
}

/** Of a process, its living descendants, and all that these have waited for. Only Linux reports it. */
function treeCpuSeconds(root: number | undefined): number {
  const table = processTable();
  const tree = table.filter(({ pid }) => pid === root);
  for (const { pid } of tree) tree.push(...table.filter(({ parent }) => parent === pid));
  return sum(tree.map(({ cpuSeconds }) => cpuSeconds));
}

async function runMetered({ typed, keywords, capCpuSeconds, seeds }: SearchPlan, folder: string): Promise<Meter> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const options = { cwd: folder, env: { OUT_DIR: undefined, TEMPORAL_ADDRESS: undefined } };
  await execa(process.execPath, [COMMAND, 'init', typed, '--program', 'xtb', '--name', NAME], options);
  appendFileSync(join(folder, `${NAME}.in`), `${['parallel 1', ...keywords].join('\n')}\n`);
  if (seeds) writeFileSync(join(folder, `${NAME}_population.xyz`), seeds);

  const stdout = { file: join(folder, `${NAME}.log`) };
  const search = execa(process.execPath, [COMMAND, `${NAME}.in`], { ...options, stdout, reject: false });
  const { record } = new Layout(folder, NAME);
  const meter: Meter = { endedAtCpuSeconds: {}, cpuSeconds: 0 };
  for (let isOver = false, isStopping = false; !isOver;) {
    isOver = await Promise.race([search.then(() => true), sleep(SAMPLE_MS, false)]);
    const text = existsSync(record) ? readFileSync(record, 'utf8') : '';
    meter.cpuSeconds = Math.max(meter.cpuSeconds, treeCpuSeconds(search.pid));
    for (const [, name] of text.matchAll(/"type":"finished","name":"([^"]+)"/g))
      meter.endedAtCpuSeconds[name] ??= meter.cpuSeconds;
    if (!isStopping && meter.cpuSeconds > capCpuSeconds) isStopping = search.kill('SIGTERM');
  }
  const { exitCode, stderr } = await search;
  if (exitCode !== 0 && exitCode !== EXIT_CODE_OF_SIGTERM) throw new Error(`The search in ${folder} failed: ${stderr}`);
  return meter;
}

/** Runs the search, unless the folder holds a finished run. What ended after the cap is left out. */
export async function meteredSearch(plan: SearchPlan, folder: string): Promise<MeteredSearch> {
  const file = join(folder, 'cpu-seconds.json');
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(await runMetered(plan, folder)));
  const meter = JSON.parse(readFileSync(file, 'utf8')) as Meter;
  const search = readResults(folder, NAME)?.search;
  if (!search) throw new Error(`${folder} holds no search.`);
  const isInTime = ({ name }: { name: string }): boolean => meter.endedAtCpuSeconds[name] <= plan.capCpuSeconds;
  return {
    ...meter,
    ...search,
    viable: search.viable.filter(isInTime),
    candidates: search.candidates.filter(isInTime),
  };
}
