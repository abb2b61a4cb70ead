// npm run bench:chemistry -- [--systems C10,Si4Li3:2] [--contenders adaptive,classic,ase-ga] [--seeds N] [--cap N]
//                            [--first-seed N] [--keep FOLDER]
// Searches on xtb, from random starts to the lowest energy known, or else to the lowest that any of the runs finds.
// `adaptive` is the command itself. `classic`, `ase-ga` and `adaptive-bare` run in this process and pay for no
// frequencies. With --keep each run is saved in that folder, and read instead of run again.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { KCAL_MOL_PER_HARTREE } from '../src/chemistry/units.js';
import { sum } from '../src/chemistry/vectors.js';
import { runBare, type BareRun } from './bare-contenders.js';
import { childCpuSeconds } from './cpu-time.js';
import { inScratchFolder, printHeadings, printRow, runProduct } from './product.js';
import { perHit } from './search-systems.js';
import { HIT_HARTREE, XTB_SYSTEMS, xtbInputLines, xtbSystem, type XtbSystem } from './xtb-systems.js';

const BARE = { classic: 'classic', 'ase-ga': 'ase-ga', 'adaptive-bare': 'adaptive' } as const;

const { values } = parseArgs({
  options: {
    systems: { type: 'string', default: XTB_SYSTEMS.join() },
    contenders: { type: 'string', default: 'adaptive,classic,ase-ga' },
    seeds: { type: 'string', default: '5' },
    'first-seed': { type: 'string', default: '1' },
    cap: { type: 'string', default: '40' },
    keep: { type: 'string' },
  },
});
const [cap, seedCount, firstSeed] = (['cap', 'seeds', 'first-seed'] as const).map((option) => {
  if (!/^[1-9]\d*$/.test(values[option])) throw new Error(`--${option} takes a whole number from 1 up.`);
  return Number(values[option]);
});
const seeds = Array.from({ length: seedCount }, (_, index) => firstSeed + index);

interface Cost {
  readonly lowestHartree: number;
  readonly minimisations: number;
  readonly gradients: number;
  readonly hessians: number;
  /** Of every process: xtb, breeding, and for the command also Node.js and Temporal. */
  readonly cpuSeconds: number;
}

async function runCommand(system: XtbSystem, seed: number, keptFolder?: string): Promise<Cost> {
  const lines = ['strategy adaptive', 'freq_window 5 kcal/mol', 'parallel 1', `seed ${seed}`, `matings ${cap}`];
  const before = childCpuSeconds();
  const { summary } = await inScratchFolder(async (folder) => {
    const run = await runProduct(folder, [...xtbInputLines(system), ...lines].join('\n'));
    if (keptFolder) cpSync(folder, keptFolder, { recursive: true });
    return run;
  });
  const { minimisations, program_gradients: gradients, hessians, best } = summary;
  return {
    lowestHartree: best?.energy ?? 0,
    minimisations,
    gradients,
    hessians,
    cpuSeconds: childCpuSeconds() - before,
  };
}

/** Up to the first hit. */
function costOf({ optimisations, breedingCpuSeconds }: BareRun, targetHartree: number): Cost {
  const hit = optimisations.findIndex(({ minimum }) => minimum !== null && minimum.energyHartree <= targetHartree);
  const spent = hit < 0 ? optimisations : optimisations.slice(0, hit + 1);
  return {
    lowestHartree: Math.min(...spent.map(({ minimum }) => minimum?.energyHartree ?? 0)),
    minimisations: spent.length,
    gradients: sum(spent.map(({ stepEnergiesHartree }) => stepEnergiesHartree.length)),
    hessians: 0,
    cpuSeconds: sum(spent.map(({ cpuSeconds }) => cpuSeconds + breedingCpuSeconds / optimisations.length)),
  };
}

async function runOrRead(name: string, contender: string, seed: number): Promise<Cost | BareRun> {
  const file = values.keep && join(values.keep, `${name}-${contender}-${seed}.json`);
  if (file && existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as Cost | BareRun;
  const system = xtbSystem(name);
  const run = await (contender === 'adaptive'
    ? runCommand(system, seed, file?.replace(/\.json$/, ''))
    : runBare(BARE[contender as keyof typeof BARE], system, seed, cap));
  if (file) writeFileSync(file, JSON.stringify(run));
  return run;
}

const contenders = values.contenders.split(',');
if (!contenders.every((contender) => contender === 'adaptive' || contender in BARE)) {
  throw new Error(`Choose contenders from adaptive, ${Object.keys(BARE).join(', ')}.`);
}
if (values.keep) mkdirSync(values.keep, { recursive: true });

printHeadings('System', 'Contender', 'Hits', 'By seed', 'Minimisations', 'Gradients', 'Hessians', 'CPU seconds');
for (const name of values.systems.split(',')) {
  const runs = contenders.map((): (Cost | BareRun)[] => []);
  for (const [index, contender] of contenders.entries()) {
    for (const seed of seeds) runs[index].push(await runOrRead(name, contender, seed));
  }
  const costTo = (targetHartree: number) => (run: Cost | BareRun) =>
    'optimisations' in run ? costOf(run, targetHartree) : run;
  const lowestHartree = Math.min(
    ...runs
      .flat()
      .map(costTo(-Infinity))
      .map((cost) => cost.lowestHartree),
  );
  const targetHartree = xtbSystem(name).targetHartree ?? lowestHartree + HIT_HARTREE;
  contenders.forEach((contender, index) => {
    const costs = runs[index].map(costTo(targetHartree));
    // Steps off saddle points can carry the command past the cap, and then its hit does not count.
    const isHit = (cost: Cost): boolean => cost.lowestHartree <= targetHartree && cost.minimisations <= cap;
    const hits = costs.filter(isHit).length;
    const miss = (cost: Cost): string =>
      ((cost.lowestHartree - targetHartree + HIT_HARTREE) * KCAL_MOL_PER_HARTREE).toFixed(1);
    const each = costs.map((cost) => (isHit(cost) ? cost.minimisations : `+${miss(cost)}`)).join(', ');
    const perHitOf = (count: keyof Cost): string =>
      perHit(
        costs.map((cost) => cost[count]),
        hits,
        count === 'gradients' ? 0 : 1,
      );
    printRow(
      name,
      contender,
      `${hits}/${costs.length}`,
      each,
      ...(['minimisations', 'gradients', 'hessians', 'cpuSeconds'] as const).map(perHitOf),
    );
  });
}
