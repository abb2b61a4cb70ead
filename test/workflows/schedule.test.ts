import { expect, test } from 'vitest';
import { NO_COUNTS, type SearchState } from '../../workflows/contracts.js';
import { endReason, hasWork, isPhaseOver, nextOrder } from '../../workflows/schedule.js';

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
