// npm run bench:molecules -- [--systems serine,8MeOH] [--seeds 1,2,3] [--cap CPU_SECONDS] [--keep FOLDER]
// Searches over flexible molecules on GFN2, beside one run of CREST ($CREST, or else `crest`). Seed 1 gets all of
// CREST's CPU time, and the others stop at their target. The large systems have no CREST run, and `--cap` instead.
// With --keep each run is saved in that folder, and read instead of run again.
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { KCAL_MOL_PER_HARTREE } from '../src/chemistry/units.js';
import { formatAtomLines } from '../src/formats/atom-lines.js';
import type { StationaryPoint } from '../src/genetics/candidate.js';
import { filterPopulation, isDuplicate, OVERLAY_ANGSTROM } from '../src/genetics/population.js';
import { DEFAULT_SETTINGS } from '../src/search/input/keywords.js';
import { readTypedCluster } from '../src/search/input/typed-cluster.js';
import { crestRun, type CrestRun } from './crest.js';
import { meteredSearch, type MeteredSearch } from './metered-search.js';
import { MOLECULE_SYSTEMS, type MoleculeSystem } from './molecule-systems.js';
import { inScratchFolder, printHeadings, printRow } from './product.js';

const NEAR_CREST_KCAL_MOL = 0.1;
const NEAR_LOWEST_KCAL_MOL = 0.3;
const NEAR_LOWEST_OF_LARGE_KCAL_MOL = 1;
const ENSEMBLE_KCAL_MOL = 2;
/** CREST's conformers up to so far above its best are optimised again, since they may sink into the ensemble. */
const REOPTIMISED_KCAL_MOL = 2.2;
const SAME_STRUCTURE = { ...DEFAULT_SETTINGS, rmsd_resolution: OVERLAY_ANGSTROM };

const { values } = parseArgs({
  options: {
    systems: { type: 'string', default: Object.keys(MOLECULE_SYSTEMS).join() },
    seeds: { type: 'string', default: '1,2,3' },
    cap: { type: 'string', default: '1800' },
    keep: { type: 'string' },
  },
});
const seeds = values.seeds.split(',').map(Number);

const above = (hartree: number, kcalMol: number): number => hartree + kcalMol / KCAL_MOL_PER_HARTREE;
const minimaOf = ({ viable }: MeteredSearch): StationaryPoint[] =>
  filterPopulation(
    viable.filter(({ dissociated }) => !dissociated),
    SAME_STRUCTURE,
  ).kept;
const lowestOf = (search: MeteredSearch): number => minimaOf(search).at(0)?.energyHartree ?? 0;

function searchWithSeed(
  { typed, keywords = [] }: MoleculeSystem,
  seed: number,
  capCpuSeconds: number,
  targetHartree: number | undefined,
  folder: string,
): Promise<MeteredSearch> {
  const target = targetHartree === undefined ? [] : [`target_energy ${targetHartree.toFixed(7)}`];
  const plan = { typed, capCpuSeconds, keywords: [...keywords, `seed ${seed}`, 'matings 100000', ...target] };
  return meteredSearch(plan, join(folder, `seed-${seed}`));
}

/** CREST's conformers after our optimisation, frequencies and test for duplicates. Neither side is charged for this. */
async function verifiedMinima({ typed }: MoleculeSystem, crest: CrestRun, folder: string): Promise<StationaryPoint[]> {
  const ceilingHartree = above(crest.conformers[0].energyHartree, REOPTIMISED_KCAL_MOL);
  const low = crest.conformers.filter(({ energyHartree }) => energyHartree <= ceilingHartree);
  const frames = low.map(({ atoms }) => `${atoms.length}\n\n${formatAtomLines(atoms)}`);
  const plan = { typed, keywords: ['3D 0', 'matings 0'], capCpuSeconds: Infinity, seeds: frames.join('') };
  return minimaOf(await meteredSearch(plan, join(folder, 'crest-verified')));
}

/** How many of the minima within the ensemble's window above their lowest are among the others too. */
function shareFound(minima: StationaryPoint[], others: StationaryPoint[]): string {
  const ensemble = minima.filter(
    ({ energyHartree }) => energyHartree <= above(minima[0].energyHartree, ENSEMBLE_KCAL_MOL),
  );
  const found = ensemble.filter((one) => others.some((other) => isDuplicate(one, other, SAME_STRUCTURE, true)));
  return `${found.length} of ${ensemble.length}`;
}

/** The CPU seconds to the first verified minimum at the target, and the duplicates among the candidates before it. */
function firstHit(search: MeteredSearch, targetHartree: number): { cpuSeconds: string; duplicates: string } {
  const hit = search.viable.find(({ energyHartree, dissociated }) => !dissociated && energyHartree <= targetHartree);
  const before = search.candidates.slice(0, hit && search.candidates.findIndex(({ name }) => name === hit.name));
  // A twin that is a little lower than the structure before it gets frequencies and replaces it, but is no new find.
  const seen: StationaryPoint[] = [];
  const duplicates = before.filter(({ name, twin }) => {
    const minimum = search.viable.find((each) => each.name === name);
    const isRepeat = minimum && seen.some((known) => isDuplicate(minimum, known, SAME_STRUCTURE, true));
    if (minimum) seen.push(minimum);
    return twin !== null || isRepeat;
  });
  return {
    cpuSeconds: hit ? search.endedAtCpuSeconds[hit.name].toFixed(0) : `over ${search.cpuSeconds.toFixed(0)}`,
    duplicates: `${duplicates.length}/${before.length}`,
  };
}

function printSystem(name: string, searches: MeteredSearch[], targetHartree: number, crestCells: string[]): void {
  const lowestHartree = MOLECULE_SYSTEMS[name].lowestKnownHartree ?? Math.min(...searches.map(lowestOf));
  const hits = searches.map((search) => firstHit(search, targetHartree));
  printRow(
    name,
    hits.map(({ cpuSeconds }) => cpuSeconds).join(', '),
    hits.map(({ duplicates }) => duplicates).join(', '),
    Math.min(...searches.map(lowestOf)).toFixed(6),
    searches.map((search) => ((lowestOf(search) - lowestHartree) * KCAL_MOL_PER_HARTREE).toFixed(2)).join(', '),
    ...crestCells,
  );
}

async function benchLarge(name: string, folder: string): Promise<void> {
  const system = MOLECULE_SYSTEMS[name];
  const targetHartree = above(system.lowestKnownHartree ?? -Infinity, NEAR_LOWEST_OF_LARGE_KCAL_MOL);
  const searches: MeteredSearch[] = [];
  for (const seed of seeds)
    searches.push(await searchWithSeed(system, seed, Number(values.cap), targetHartree, folder));
  printSystem(name, searches, targetHartree, ['', '', '', '']);
}

async function benchBesideCrest(name: string, folder: string): Promise<void> {
  const system = MOLECULE_SYSTEMS[name];
  const crest = await crestRun(readTypedCluster(system.typed).prototype, join(folder, 'crest'));
  const crestHartree = crest.conformers[0].energyHartree;
  const targetHartree = above(crestHartree, NEAR_CREST_KCAL_MOL);
  const stopHartree = Math.min(targetHartree, above(system.lowestKnownHartree ?? 0, NEAR_LOWEST_KCAL_MOL));
  const searches: MeteredSearch[] = [];
  let shares = ['', ''];
  for (const seed of seeds) {
    const search = await searchWithSeed(system, seed, crest.cpuSeconds, seed === 1 ? undefined : stopHartree, folder);
    searches.push(search);
    if (seed !== 1) continue;
    const [ours, theirs] = [minimaOf(search), await verifiedMinima(system, crest, folder)];
    shares = [shareFound(theirs, ours), shareFound(ours, theirs)];
  }
  printSystem(name, searches, targetHartree, [crest.cpuSeconds.toFixed(0), crestHartree.toFixed(6), ...shares]);
}

async function bench(folder: string): Promise<void> {
  const names = values.systems.split(',');
  if (!names.every((name) => name in MOLECULE_SYSTEMS))
    throw new Error(`Choose systems from ${Object.keys(MOLECULE_SYSTEMS).join(', ')}.`);
  printHeadings(
    ...['System', 'CPU-s to the target', 'Duplicates before it', 'Our best, Eh', 'Above the lowest known, kcal/mol'],
    ...["CREST's CPU-s", "CREST's best, Eh", "CREST's minima that we find", 'Ours that CREST finds'],
  );
  for (const name of names)
    await (MOLECULE_SYSTEMS[name].isLarge ? benchLarge : benchBesideCrest)(name, join(folder, name));
}

await (values.keep ? bench(resolve(values.keep)) : inScratchFolder(bench));
