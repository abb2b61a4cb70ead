import { describe, expect, it } from 'vitest';
import type { SearchResults } from '../../src/search/results.js';
import { OPERATORS } from '../../src/genetics/operators/index.js';
import { SHAPES } from '../../src/genetics/shapes/builds.js';
import { MOVES } from '../../src/genetics/shapes/moves.js';
import { methodsText } from '../../src/report/methods.js';
import { CHANGE_WORDS, SHAPE_WORDS, START_WORDS } from '../../src/report/operator-words.js';
import { rankPopulation } from '../../src/report/ranking.js';
import { closingSummary } from '../../src/report/closing-summary.js';
import { completeness } from '../../src/report/completeness.js';
import { groupFailures, operatorYields } from '../../src/report/outcomes.js';
import { describeCompleteness } from '../../src/report/verdict.js';
import { countVisits } from '../../src/report/visits.js';
import { sampledSearch } from './sampled-search.js';
import { pointOf, resultsOf, structure, type Told } from './support.js';

const mating = (...parents: string[]) => ({ operator: 'mating', parents });

const STORY: Told[] = [
  { energyHartree: -0.005 },
  { energyHartree: -0.01 },
  { ...mating('c_1', 'c_2'), twin: 'c_2' },
  { ...mating('c_2', 'c_2'), energyHartree: -0.007 },
  { ...mating('c_4', 'c_4'), twin: 'c_2' },
  { ...mating('c_1', 'c_1'), energyHartree: -0.01001 },
  { outcome: 'failed', failure: { cause: 'scf', detail: 'no convergence' } },
  { outcome: 'cancelled' },
];

/** Screening whose minima lie 0.001 Eh apart from −0.01 Eh up, and were visited so often. */
function screened(results: SearchResults, sameLevel: boolean, ...visits: number[]): SearchResults {
  const lowest = visits.map((count, i) => ({
    energyHartree: -0.01 + i / 1000,
    visits: count,
    independentVisits: Math.min(count, 4),
  }));
  return {
    ...results,
    screening: { trials: 200, lowest, yields: {}, sameLevel, calculation: results.search.calculation },
  };
}

const verdictOn = (results: SearchResults) => describeCompleteness(completeness(results)).join('\n');

describe('completeness', () => {
  it('counts finds of the best, a slightly lower twin included, and not its descendants as independent', () => {
    expect(completeness(resultsOf(STORY))).toEqual({
      of_candidates: {
        samples: 6,
        best_visits: 4,
        independent_visits: 2,
        lone_minima: 2,
        chance_of_new_low_minimum: 2 / 6,
      },
      of_trials: null,
      unverified: 0,
      method: 'Good-Turing',
      best: 'c_6',
      best_found_by: 'c_2',
      candidates_since_best: 6,
    });
    expect(verdictOn(resultsOf(STORY))).toContain('6 candidates ago, with c_2, a twin of c_6.');
    expect(verdictOn(resultsOf(STORY))).toContain('among the lowest 10: 33.3% (Good–Turing estimate)');
  });

  it('takes both branches off a saddle point as one find', () => {
    const branch = { operator: 'mode', parents: ['c_1'] };
    expect(verdictOn(resultsOf([{ outcome: 'saddle' }, branch, { ...branch, twin: 'c_2' }]))).toMatch(
      /reached by 1 of 1 build or mating\.\n.*1 candidate ago, with c_2/,
    );
  });

  it('counts only the ten lowest', () => {
    const told = Array.from({ length: 40 }, (_, i) => ({ energyHartree: i / 1000 }));
    expect(completeness(resultsOf(told))?.of_candidates?.chance_of_new_low_minimum).toBe(10 / 40);
  });

  it("does not take a minimum from a restart's library for a new one", () => {
    const results = resultsOf([{ twin: 'old' }], '', [pointOf({}, 'old')]);
    expect(completeness(results)?.of_candidates).toMatchObject({ best_visits: 1, lone_minima: 0 });
    expect(verdictOn(results)).toMatch(/The best comes from an earlier run.*\n.*too early to tell/);
  });

  it('gives no estimate where repeats cannot be seen, or before any candidate has ended', () => {
    const blind = verdictOn(resultsOf([{}, {}], 'energy_resolution -1\nrepulsion_resolution -1'));
    expect(blind).toContain('every duplicate test is off');
    expect(blind + verdictOn(resultsOf([], '', [pointOf({}, 'old')]))).not.toMatch(/Chance|NaN/);
  });

  it.each([
    [2, [], 'too few independent finds'],
    [10, [], 'may still be missing'],
    [60, [], 'may still be missing'],
    [600, [{ energyHartree: 0.001 }], 'may still be missing'],
  ])('after %i builds that end alike and %j, says "%s"', (builds, others, advice) => {
    expect(verdictOn(resultsOf([{}, ...Array(builds - 1).fill({ twin: 'c_1' }), ...others]))).toContain(advice);
  });

  it.each([
    [
      'is settled',
      [-0.01, -0.009],
      [9, 2],
      /best minimum was reached by 9 of 200 screening trials, 4 of[^]*well reproduced/,
    ],
    ['has lone minima', [-0.01, -0.009], [9, 1], /next trial .* 0\.5%.*\n.*may still be missing/],
    ['is ahead of the candidates', [-0.01], [9, 2, 2], /2 more low-lying structures verified/],
    ['never met the best', [-0.02], [9, 2], /reached by 0 of 200[^]*too few/],
  ])("counts the trials where screening at the search's own level %s", (_, energies, visits, verdict) => {
    const results = resultsOf(energies.map((energyHartree) => ({ energyHartree })));
    expect(verdictOn(screened(results, true, ...visits))).toMatch(verdict);
  });

  it('counts neither failed candidates nor failed trials as samples', () => {
    const failed: Told[] = [{ outcome: 'failed' }, { outcome: 'aborted' }];
    expect(completeness(resultsOf([{}, ...failed]))?.of_candidates?.samples).toBe(1);
    const results = screened(resultsOf([{}]), true, 9);
    const screening = { ...results.screening!, yields: { twist: { trials: 200, gains: 1, failures: 150 } } };
    expect(completeness({ ...results, screening })?.of_trials?.samples).toBe(50);
  });

  it('never trusts the best of bonding atoms, and names the shapes that were not tried', () => {
    const atoms = structure('C 0 0 0; C 1.4 0 0; C 0 1.4 0; C 1.4 1.4 0');
    const after = (operators: string[], failed: string[] = []) => {
      const repeats = operators.map((operator): Told => ({ operator, atoms, twin: 'c_1' }));
      const failures = failed.map((operator): Told => ({ operator, atoms, outcome: 'failed' }));
      return verdictOn(resultsOf([{ atoms }, ...repeats, ...failures], 'composition C 4\nprogram xtb\nmethod GFN2'));
    };
    expect(after(Array(60).fill('3D'))).toContain('built as a chain, ring, sheet, tube or cage');
    expect(after(['chain', 'sheet', 'tube', 'cage'], ['ring'])).toContain('built as a ring, so');
    expect(after(['chain', 'ring', 'sheet', 'tube', 'cage'])).toContain('repeats cannot vouch');
  });

  it.each([
    ['composition Mg 1 H2O 2', 'well reproduced'],
    ['composition Au 4 H2O 1', 'Among atoms that bond, repeats cannot vouch'],
    ['composition Au 4 @ Ag 4', 'Among atoms that bond, repeats cannot vouch'],
    ['composition EtOH 1 H2O 2', 'Among flexible molecules, repeats cannot vouch'],
    ['composition EtOH 1 H2O 2\nrigid EtOH', 'well reproduced'],
  ])('trusts repeats only among rigid parts: %s', (lines, advice) => {
    const results = resultsOf([{}, ...Array<Told>(9).fill({ twin: 'c_1' })], `${lines}\nprogram xtb\nmethod GFN2`);
    expect(verdictOn(results)).toContain(advice);
  });

  it('does not let a cheaper level vouch for the best', () => {
    const verdict = verdictOn(screened(resultsOf([{ energyHartree: -76 }, { twin: 'c_1' }]), false, 9, 2));
    expect(verdict).toMatch(/best minimum was reached by 2 of 2 builds.*\nThe best of the screening level .* 9 of 200/);
    expect(verdict).toContain('next trial is a new minimum of the screening level');
    expect(verdict).toContain('may rank minima differently');
  });

  it('estimates the chance that further builds of LJ9 show', async () => {
    const means = { estimated: 0, measured: 0 };
    for (let seed = 1; seed <= 30; seed++) {
      const search = sampledSearch(9, seed);
      await search.run('3D', 25);
      means.estimated += completeness(search.results())!.of_candidates!.chance_of_new_low_minimum! / 30;
      means.measured += (await search.measuredChance('3D', 40)) / 30;
    }
    expect(means.measured).toBeGreaterThan(0.08);
    expect(Math.abs(means.estimated - means.measured)).toBeLessThan(0.04);
  });

  it.each([
    ['3D', 'classic'],
    ['trial', 'adaptive'],
  ] as const)('trusts the best of LJ7 once all four isomers have come up often (%s)', async (sample, strategy) => {
    const search = sampledSearch(7, 1, strategy);
    await search.run(sample, 300);
    expect(search.population).toHaveLength(4);
    expect(verdictOn(search.results())).toContain('well reproduced');
  });
});

describe('what the candidates came to', () => {
  it('credits a minimum to the operator that reached it first', () => {
    const { search, settings } = resultsOf(STORY);
    expect(operatorYields(search.candidates, countVisits(search, settings))).toMatchObject([
      { operator: '3D', candidates: 4, newMinima: 2, newBests: 2, repeats: 0, saddles: 0, lost: 2 },
      { operator: 'mating', candidates: 4, newMinima: 1, newBests: 0, repeats: 3, saddles: 0, lost: 0 },
    ]);
  });

  it('lists an operator whose screening trials never became a candidate', () => {
    const { search, settings } = resultsOf([{}]);
    const yields = operatorYields(search.candidates, countVisits(search, settings), { twist: { trials: 9, gains: 2 } });
    expect(yields).toMatchObject([
      { operator: 'twist', trials: 9, gains: 2, candidates: 0 },
      { operator: '3D', trials: 0, candidates: 1 },
    ]);
  });

  it('groups failures by cause, the commonest first', () => {
    const { candidates } = resultsOf([...STORY, { outcome: 'aborted' }, { outcome: 'aborted' }]).search;
    expect(groupFailures(candidates)).toMatchObject([
      { count: 2, remedy: expect.stringContaining('max_freq') },
      { count: 1, remedy: expect.stringContaining('max_scf'), examples: [{ name: 'c_7', detail: 'no convergence' }] },
    ]);
  });
});

describe('the methods paragraph', () => {
  const methodsOf = (operators: string[], input: string) => {
    const results = resultsOf(
      [...operators.map((operator) => ({ operator })), { outcome: 'unverified', operator: operators[0] }],
      input,
    );
    return methodsText(results, rankPopulation(results.search, 298.15))[0];
  };

  it('tells of the operators that ran, and of no others', () => {
    const classic = methodsOf(['2D', 'mating'], 'freq_window 0.01');
    expect(classic).toMatch(/at random in a plane\. A genetic algorithm mated.*1 structure lay more than 0.01 Eh/);
    const adaptive = methodsOf(['ring', 'cage', 'edge'], 'strategy adaptive');
    expect(adaptive).toMatch(/built as rings and cages .* by moving an atom to an edge or a face\. .*Gaussian-process/);
    expect(adaptive).not.toMatch(/genetic|splice|walk|sheets/);
  });

  it('has words for every operator', () => {
    const words = { ...START_WORDS, ...SHAPE_WORDS, ...CHANGE_WORDS };
    expect([...OPERATORS, ...SHAPES, ...MOVES].filter(({ name }) => !(name in words))).toEqual([]);
  });
});

describe('closingSummary', () => {
  it('ranks the best structures', () => {
    const lines = closingSummary(resultsOf(STORY)).split('\n');
    expect(lines[2].trim().split(/\s+/)).toEqual(['1', 'c_6', '-0.010010', '0.00', 'Cs', '120.0', '95.6%']);
    expect(lines[3]).toMatch(/2 +c_4 +-0.007000 +1.89 /);
    expect(lines).toContain('  The best minimum was reached by 4 of 6 builds and matings, 2 of them independently.');
  });

  it('names the most populated minimum where it is not in the table', () => {
    const told: Told[] = Array.from({ length: 11 }, (_, i) => ({ energyHartree: i * 1e-6, repulsionHartree: i }));
    expect(closingSummary(resultsOf(told, 'repulsion_resolution 0.05'))).not.toContain('The largest');
    told[10].frequenciesPerCm = [20, 30, 40, 50, 370, 620, 1600, 1620, 3600, 3660, 3740, 3750];
    expect(closingSummary(resultsOf(told, 'repulsion_resolution 0.05'))).toMatch(
      /The largest, \d\d\.\d%, is that of #11, c_11\./,
    );
  });

  it('copes with no minimum, and with an atom in reduced units', () => {
    expect(closingSummary(resultsOf([]))).toBe('Is the search done?\n  No minimum has been found yet.');
    const atom = { atoms: structure('Ar 0 0 0'), frequenciesPerCm: null, lowestFrequencyPerCm: null };
    expect(closingSummary(resultsOf([atom], 'composition Ar 1\nmethod LJ'))).toMatch(/ΔE\/ε.*\n.*0\.000 +Kh +-\n/);
  });
});
