import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Layout } from '../../src/archive/layout.js';
import { readLedger } from '../../src/archive/read-results.js';
import { standingOf } from '../../src/archive/standing.js';
import { packageFile } from '../../src/package-files.js';
import { searchFolder } from '../support/search.js';

const stored = (file: string) => readFileSync(packageFile(`test/stored/format-1/${file}`), 'utf8');
const lines = stored('record.jsonl').split(/(?<=\n)/);

function ledgerAfter(lineCount: number) {
  const { folder } = searchFolder(stored('search.in'), { 'c.state/record.jsonl': lines.slice(0, lineCount).join('') });
  return readLedger(new Layout(folder, 'c'))!.ledger;
}

test('the first minimum is enough to breed from', () => {
  const first = lines.findIndex((_, index) => ledgerAfter(index + 1).levels.search.population.length > 0);
  const [before, after] = [ledgerAfter(first), ledgerAfter(first + 1)];
  expect(after.levels.search.population).toHaveLength(1);
  expect(standingOf(before).hasParents).toBe(false);
  expect(standingOf(after).hasParents).toBe(true);
});
