import { expect, test } from 'vitest';
import { NO_COUNTS, type SearchState } from '../../workflows/contracts.js';
import { endReason, hasWork, isPhaseOver, mayLaunch, nextOrder } from '../../workflows/schedule.js';

function stateWith({ added = {}, standing = {}, ...rest }: Record<string, object | string> = {}) {
  return {
    plan: { counts: { ...NO_COUNTS, mating: 5, refine: 1 }, unchangedLimit: 3, parallel: 2 },
    steering: { added: { ...NO_COUNTS, ...(added as object) }, paused: false, stop: null },
    standing: { revision: 0, best: null, unchangedRun: 0, target: 'far', jobsFailing: false, ...(standing as object) },
    made: NO_COUNTS,
    phase: 'matings',
    waiting: [],
    inFlight: [],
    ...rest,
  } as unknown as SearchState;
}

test('builds added during the matings go first', () => {
  expect(nextOrder(stateWith())).toBe('mating');
  expect(nextOrder(stateWith({ added: { '2D': 1 } }))).toBe('2D');
});

test('each limit ends the matings under its own name', () => {
  const ends = [
    { standing: { unchangedRun: 3 } },
    { standing: { target: 'reached' } },
    { made: { ...NO_COUNTS, mating: 5 } },
  ];
  expect(ends.map(stateWith).map((state) => [hasWork(state), endReason(state)])).toEqual([
    [false, 'unchanged'],
    [false, 'target_energy'],
    [false, 'matings'],
  ]);
});

test('reaching the target does not cancel the refinement', () => {
  expect(hasWork(stateWith({ phase: 'refine', standing: { target: 'reached' } }))).toBe(true);
});

test('the matings begin beside the last builds only with parents, a free slot and most builds done', () => {
  const isOver = (changes: Record<string, object | string>) =>
    isPhaseOver(
      stateWith({
        ...{ phase: 'builds', made: { ...NO_COUNTS, '3D': 4 }, inFlight: [{}], standing: { hasParents: true } },
        ...changes,
      }),
    );
  expect(isOver({})).toBe(true);
  const waits = [
    { standing: { hasParents: false } },
    // As in a history from before the field.
    { standing: {} },
    { standing: { hasParents: true, target: 'reached' } },
    { made: { ...NO_COUNTS, '3D': 3 } },
    { made: { ...NO_COUNTS, '3D': 40 }, inFlight: [{}, {}] },
    { waiting: [{}] },
    { phase: 'seeds' },
    { phase: 'matings', made: { ...NO_COUNTS, '3D': 4, mating: 5 } },
  ];
  expect(waits.filter(isOver as (changes: object) => boolean)).toEqual([]);
});

const planWith = (mating: number, mayQueue?: boolean) => ({
  counts: { ...NO_COUNTS, mating, refine: 10 },
  unchangedLimit: 0,
  parallel: 4,
  mayQueue,
});

test('the matings begin without parents only where that spends few of them', () => {
  const isOver = (plan: object) =>
    isPhaseOver(stateWith({ plan, phase: 'builds', made: { ...NO_COUNTS, '3D': 4 }, inFlight: [{}] }));
  expect([planWith(80, true), planWith(79, true), planWith(80, false), planWith(80)].map(isOver)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test.each([
  ['the last matings', planWith(100, true), 'matings', { mating: 96 }, 0, 8],
  ['matings before the last', planWith(100, true), 'matings', { mating: 95 }, 0, 4],
  ['the last matings, behind a branch', planWith(100, true), 'matings', { mating: 96 }, 1, 4],
  ['the last of few matings', planWith(40, true), 'matings', { mating: 38 }, 0, 6],
  ['more than a twentieth of the matings', planWith(40, true), 'matings', { mating: 37 }, 0, 4],
  ['the last matings under a given parallel', planWith(100, false), 'matings', { mating: 99 }, 0, 4],
  ['the last matings in a history from before the field', planWith(100), 'matings', { mating: 99 }, 0, 4],
  ['the last refinements', planWith(0, true), 'refine', { refine: 6 }, 0, 8],
  ['the last build', planWith(100, true), 'builds', {}, 1, 4],
])('the most tasks in flight for %s', (_, plan, phase, made, waiting, most) => {
  const mayAddTo = (running: number) =>
    mayLaunch(
      stateWith({
        ...{ plan, phase, made: { ...NO_COUNTS, ...made } },
        ...{ waiting: Array(waiting).fill({}), inFlight: Array(running).fill({}) },
      }),
    );
  expect([mayAddTo(most - 1), mayAddTo(most)]).toEqual([true, false]);
});
