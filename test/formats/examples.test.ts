import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readInput } from '../../src/search/input/input.js';
import { fitToPrototype } from '../../src/formats/seeds.js';
import { readLibrary } from '../../src/formats/xyz.js';
import { packageFile } from '../../src/system/package-files.js';
import { readSeries } from '../../src/search/series/read-series.js';
import { setupOf } from '../../src/search/setup.js';
import { hasShared } from '../support/shared.js';
import { inputOf, manualText } from './support.js';

const folder = packageFile('examples');
const inputs = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
  (path) => path.endsWith('.in') && !path.includes('.state'),
);

test('the index lists every example, and no other', () => {
  const links = readFileSync(join(folder, 'README.md'), 'utf8').matchAll(/\]\((\S+\.in)\)/g);
  expect([...links].map(([, path]) => path).sort()).toEqual(inputs.toSorted());
});

test.each(inputs)('%s is read, and its programs accept their methods', (path) => {
  const input = readSeries(join(folder, path))?.largest ?? readInput(join(folder, path));
  const { filter, method, program } = input.settings;
  expect(input.prototype.length === 0).toBe(filter !== null);
  if (filter === null && method !== 'template')
    expect(setupOf(input, folder).stages[0].calculation.program).toBe(program);
});

test('the seed of the seeding example fits its composition', () => {
  const [seed] = readLibrary(join(folder, 'h2s/seeded/ring.xyz'));
  const { prototype } = readInput(join(folder, 'h2s/seeded/seeded.in'));
  expect(seed.energyHartree).toBeNull();
  expect(fitToPrototype(seed, prototype, 'ring.xyz')).toEqual(seed.atoms);
});

test.runIf(hasShared())('the hydrogen sulfide trimer has the keywords of the manual, §6.2', () => {
  // The manual's text has lost its line breaks, and lists some keywords before all of their values.
  const printed = manualText('name H2S_r1', ' 22 fragmentlib')
    .replace('charge multiplicity composition 1D 2D 3D matings 0 1 H2S 3', 'charge 0 multiplicity 1 composition H2S 3')
    .replace(/H2S 3 (\d+) (\d+) (\d+) (\d+)/, 'H2S 3 1D $1 2D $2 3D $3 matings $4')
    .replace(/ (?=[a-z]|\dD)/g, '\n');
  const manual = inputOf(`${printed}\nfragmentlib ${join(folder, 'h2s/fragments.xyz')}`);
  const example = readInput(join(folder, 'h2s/r1/r1.in'));
  expect(example.settings).toEqual(manual.settings);
  expect(Object.keys(example.lines).sort()).toEqual(Object.keys(manual.lines).sort());
});
