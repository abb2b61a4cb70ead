import fc from 'fast-check';
import { expect } from 'vitest';
import type { Reading } from '../../src/programs/job.js';
import { scratchFolder } from '../support/folders.js';
import { readText } from './support.js';

const DECIMAL = /-?\d*\.\d+(?:[DE][+-]\d+)?/g;

function expectFinite(reading: Reading) {
  JSON.stringify(reading, (key, value) => {
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${key} is ${value}`);
    return value;
  });
}

/** The search goes on from what a job reached when it ran out of cycles, so that has to be right as well. */
function expectFailureOrSame(reading: Reading, whole: Reading) {
  expectFinite(reading);
  if (reading.failure && reading.failure.cause !== 'max_cycles' && reading.failure.cause !== 'not_a_minimum') return;
  expect(reading.failure?.cause).toBe(whole.failure?.cause);
  expect(reading.converged).toBe(whole.converged);
  expect(reading.energyHartree ?? 0).toBeCloseTo(whole.energyHartree ?? 0, 6);
  expect(reading.frequenciesPerCm).toEqual(whole.frequenciesPerCm);
  expect(reading.lowestMode).toEqual(whole.lowestMode);
  if (reading.irIntensitiesKmPerMol) expect(reading.irIntensitiesKmPerMol).toEqual(whole.irIntensitiesKmPerMol);
  // ADF's log repeats the geometry with more digits.
  const roughly = (value: number) => expect.closeTo(value, 3);
  const atoms = whole.atoms?.map(({ element, x, y, z }) => ({ element, x: roughly(x), y: roughly(y), z: roughly(z) }));
  expect(reading.atoms).toEqual(atoms ?? null);
}

/** Cuts an output short, overflows its numbers and garbles it, each `runs` times. */
export async function expectToWithstandDamage(program: string, text: string, runs: number) {
  const folder = scratchFolder();
  const read = (damaged: string) => readText(program, damaged, folder);
  const whole = await read(text);
  const options = { seed: 1, numRuns: runs, endOnFailure: true, unbiased: true };
  const place = fc.nat(text.length);
  const nearEnd = fc.integer({ min: Math.max(0, text.length - 3000), max: text.length });

  await fc.assert(
    fc.asyncProperty(fc.oneof(place, nearEnd), async (length) =>
      expectFailureOrSame(await read(text.slice(0, length)), whole),
    ),
    options,
  );

  const decimals = [...text.matchAll(DECIMAL)];
  const results = [whole.energyHartree, whole.frequenciesPerCm?.[0], whole.atoms?.at(-1)?.x];
  const telling = decimals.filter(([word]) =>
    results.some((value) => value && Math.abs(Number(word) / value - 1) < 1e-5),
  );
  const pick = (matches: RegExpExecArray[]) => fc.nat(matches.length - 1).map((index) => matches[index]);
  const number = telling.length > 0 ? fc.oneof(pick(decimals), pick(telling)) : pick(decimals);
  await fc.assert(
    fc.asyncProperty(
      number.map(({ 0: word, index }) => [index, word.length]),
      fc.constantFrom('*', 'NaN', 'Infinity'),
      async ([at, length], filling) => {
        const word = filling === '*' ? '*'.repeat(length) : filling.padStart(length);
        expectFailureOrSame(await read(text.slice(0, at) + word + text.slice(at + length)), whole);
      },
    ),
    options,
  );

  // Here a digit may turn into another, which no reader can notice.
  const noise = fc.oneof(
    fc.string({ unit: 'binary-ascii' }),
    fc.constantFrom('\n', '\n\n', '\0'.repeat(5000), ' 1e999 '),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(place, fc.nat(300), noise), { minLength: 1, maxLength: 8 }), async (edits) => {
      const garbled = edits.reduce((rest, [at, lost, put]) => rest.slice(0, at) + put + rest.slice(at + lost), text);
      expectFinite(await read(garbled));
    }),
    options,
  );
}
