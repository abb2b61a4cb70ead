import { expect, test } from 'vitest';
import { Layout } from '../../src/archive/layout.js';
import { readLedger } from '../../src/archive/read-results.js';
import { standingOf } from '../../src/archive/standing.js';
import { stored, storedSearch } from '../support/stored.js';

const lines = stored('record.jsonl').split(/(?<=\n)/);

function ledgerAfter(lineCount: number) {
  const { folder } = storedSearch(lines.slice(0, lineCount).join(''));
  return readLedger(new Layout(folder, 'c'))!.ledger;
}

test('the first minimum is enough to breed from', () => {
  const first = lines.findIndex((_, index) => ledgerAfter(index + 1).levels.search.population.length > 0);
  const [before, after] = [ledgerAfter(first), ledgerAfter(first + 1)];
  expect(after.levels.search.population).toHaveLength(1);
  expect(standingOf(before).hasParents).toBe(false);
  expect(standingOf(after).hasParents).toBe(true);
});
