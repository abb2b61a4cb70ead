import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FinishedCandidate, Handover, SearchResults, StageResults } from '../../src/search/results.js';
import { findElement } from '../../src/chemistry/elements.js';
import { nuclearRepulsionHartree, type Structure } from '../../src/chemistry/geometry.js';
import { readInput } from '../../src/search/input/input.js';
import type { StationaryPoint } from '../../src/genetics/candidate.js';
import { filterPopulation } from '../../src/genetics/population.js';
import { scratchFolder } from '../support/folders.js';

/** From `O 0 0 0; H 0 0 1`. */
export function structure(text: string): Structure {
  return text.split(';').map((atom) => {
    const [element, x, y, z] = atom.trim().split(/\s+/);
    return { element, x: Number(x), y: Number(y), z: Number(z) };
  });
}

export function readStructure(path: string) {
  return structure(readFileSync(path, 'utf8').trim().split('\n').slice(2).join(';'));
}

export const WATER = structure('O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692');

/** With one hydrogen bond, and a mirror plane. */
export const WATER_DIMER = structure(
  'O -1.5 0 0; H -0.53 0 0; H -1.75 0.93 0; O 1.4 0 0; H 1.75 -0.46 0.76; H 1.75 -0.46 -0.76',
);

export type Told = Partial<StationaryPoint & FinishedCandidate> & { energyHartree?: number };

export function pointOf(told: Told, name: string): StationaryPoint {
  const atoms = told.atoms ?? WATER_DIMER;
  const frequenciesPerCm = [120, 150, 160, 190, 370, 620, 1600, 1620, 3600, 3660, 3740, 3750];
  return {
    name,
    energyHartree: 0,
    repulsionHartree: nuclearRepulsionHartree(
      atoms,
      atoms.map(({ element }) => findElement(element)?.atomicNumber ?? 1),
    ),
    lowestFrequencyPerCm: frequenciesPerCm[0],
    frequenciesPerCm,
    lowestMode: atoms.map((_, i) => ({ x: 0, y: 0, z: i === 2 ? 1 : 0 })),
    comment: 'Build 3D scale=1',
    operator: '3D',
    parents: [],
    reacted: false,
    dissociated: false,
    atoms,
    ...told,
  };
}

/** The results of a search whose candidates `c_1`, `c_2`… ended as told: as viable water dimers, where nothing is said. */
export function resultsOf(told: Told[], input = '', inherited: StationaryPoint[] = []): SearchResults {
  const lines = ['program builtin', 'method TIP4P', 'composition H2O 2', 'charge 0', ...input.split('\n')];
  const lastOfEach = new Map(lines.map((line) => [line.split(' ')[0], line]));
  const { settings, prototype } = readInput(
    join(scratchFolder({ 'c.in': [...lastOfEach.values()].join('\n') }), 'c.in'),
  );
  const points = told.map((each, i) => pointOf(each, `c_${i + 1}`));
  const candidates = points.map(({ name, operator, parents, energyHartree }, i): FinishedCandidate => ({
    name,
    operator,
    parents,
    energyHartree,
    outcome: told[i].outcome ?? (told[i].twin ? 'duplicate' : 'viable'),
    twin: told[i].twin ?? null,
    failure: told[i].failure ?? null,
    accepted: false,
    programSeconds: 0,
  }));
  const viable = points.filter((_, i) => candidates[i].outcome === 'viable');
  const { program, method, charge, multiplicity } = settings;
  const limits = { processors: 1, memoryMb: 1, maxScf: 1, maxOpt: 1 };
  return {
    settings,
    prototype,
    startedAt: '2026-01-02T03:04:05.000Z',
    version: '1.2.3',
    summary: {
      seed: 7,
      stop_reason: 'matings',
      candidates: told.length,
      matings: 0,
      minimisations: told.length,
      gradients: 0,
      slots: 1,
      wall_seconds: 1,
      program_seconds: 0,
      best: null,
    },
    search: {
      fileRoot: settings.name,
      calculation: { program, method: method ?? '', charge, multiplicity, prototype, ...limits },
      programVersion: null,
      population: filterPopulation([...inherited, ...viable], settings).kept,
      viable,
      candidates,
    },
    stages: [],
    warnings: [],
    refined: null,
    screening: null,
  };
}

/**
 * Adds a stage that takes the first structures of the last level, one for each fate. A fate is what the structure
 * turned into, the number of the fate that it merged with, or null where it was lost.
 */
export function withStage(
  results: SearchResults,
  name: string,
  fates: (Told | number | null)[],
  more: Partial<StageResults> = {},
): SearchResults {
  const before = results.stages.at(-1) ?? results.search;
  const fileRoot = `${results.settings.name}_${name}`;
  const parents = before.population.map((point) => point.name);
  const own = fates.flatMap((fate, i) =>
    fate && typeof fate === 'object'
      ? { name: `${fileRoot}_${i + 1}`, operator: name, parents: [parents[i]], ...fate }
      : [],
  );
  const { search: level } = resultsOf(own, 'repulsion_resolution 0.05');
  const handovers = fates.map((fate, i): Handover => {
    const outcome = fate === null ? 'lost' : typeof fate === 'number' ? 'merged' : 'minimum';
    const members = fate === null ? [] : [`${fileRoot}_${typeof fate === 'number' ? fate : i + 1}`];
    return { parent: parents[i], rank: i + 1, aboveBestHartree: 0, outcome, members };
  });
  const { parent, rank } = handovers.find(({ members }) => members[0] === level.population[0].name)!;
  const stage: StageResults = {
    ...{ ...level, fileRoot, calculation: { ...level.calculation, program: 'xtb', method: name.toUpperCase() } },
    ...{ name, job: 'opt', minimaOf: name, rankBy: 'E', rankedBy: 'E', best: null, handovers },
    cut: {
      ...{ from: results.stages.at(-1)?.name ?? 'search', keep: fates.length, windowHartree: null, rankedBy: 'E' },
      ...{ offered: parents.length, taken: fates.length, nextAboveBestHartree: null },
      winner: { parent, rank, isAtEdge: rank === fates.length },
    },
    ...more,
  };
  return { ...results, stages: [...results.stages, stage], refined: stage };
}

/** A water dimer whose bonded OH stretch lies at this wavenumber, with 300 km/mol. Its bend, at 1600, has 80. */
export function absorbingAt(stretchPerCm: number, told: Told = {}): Told {
  const frequenciesPerCm = [120, 150, 160, 190, 370, 620, 1600, 1620, stretchPerCm, 3760, 3840, 3850];
  return { frequenciesPerCm, irIntensitiesKmPerMol: [0, 0, 0, 0, 0, 0, 80, 0, 300, 0, 0, 0], ...told };
}

/** The path of a spectrum from 3200 to 3700 cm⁻¹ with one Gaussian band, 20 cm⁻¹ wide, on a raised baseline. */
export function measuredBandAt(centrePerCm: number, fileName = 'ir.txt') {
  const rows = Array.from({ length: 251 }, (_, i) => 3200 + 2 * i).map(
    (at) => `${at} ${0.1 + 2 ** (-4 * ((at - centrePerCm) / 20) ** 2)}`,
  );
  return join(scratchFolder({ [fileName]: rows.join('\n') }), fileName);
}

/** By heading. A quoted comma must not come before the columns that are read. */
export function rowsOf(csv: string) {
  const [headings, ...rows] = csv
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(headings.map((heading, i) => [heading, cells[i]])));
}
