import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readMeasuredSpectrum } from '../../src/formats/measured-spectrum.js';
import { readInput } from '../../src/search/input/input.js';
import { InputError } from '../../src/system/errors.js';
import { scratchFolder } from '../support/folders.js';

const WAVENUMBERS = [980.5, 990.5, 1000.5, 1010.5, 1020.5, 1030.5, 1040.5];
const ABSORBANCES = [0, 0.01, 0.125, 1, 0.125, 0.01, 0];

const read = (text: string) => readMeasuredSpectrum(join(scratchFolder({ 'ir.txt': text }), 'ir.txt'));
const table = (row: (x: number, y: number) => string) => WAVENUMBERS.map((x, i) => row(x, ABSORBANCES[i])).join('\n');
const comma = (value: number) => String(value).replace('.', ',');
const PLAIN = table((x, y) => `${x} ${y}`);

describe('a measured spectrum', () => {
  it.each(
    Object.entries({
      blanks: PLAIN,
      'tabs, a header and a footer': `TITLE run 3\r\nNPOINTS 7\r\ncm-1\tA\r\n${table((x, y) => `${x}\t${y}\r`)}\n\nEnd`,
      commas: `\ufeffWavenumber (cm-1),Absorbance\n${table((x, y) => `${x},${y},,`)}\n,,,`,
      'semicolons and decimal commas': `Wellenzahl;Extinktion\n${table((x, y) => `${comma(x)};${comma(y)}`)}`,
      'decimal commas between blanks': table((x, y) => `${comma(x)} ${comma(y)}`),
      'decimal commas in quotes': table((x, y) => `"${comma(x)}","${comma(y)}"`),
      'English thousands': table((x, y) => `"${x.toLocaleString('en')}",${y}`),
      'German thousands': table((x, y) => `${x.toLocaleString('de')};${comma(y)}`),
      exponents: table((x, y) => `${x.toExponential()}, ${y.toExponential()} # a remark`),
      'descending order': PLAIN.split('\n').reverse().join('\n'),
      'a column of remarks': table((x, y) => `${x},${y},free OH`),
      'two scans': `${PLAIN}\n${PLAIN}`,
      'swapped columns with headings': `Absorbance,Wavenumber\n${table((x, y) => `${y},${x}`)}`,
    }),
  )('is read with %s', (_, text) => {
    expect(read(text)).toEqual({
      ...{ fileName: 'ir.txt', wavenumbersPerCm: WAVENUMBERS, absorbances: ABSORBANCES },
      ...{ fromTransmittance: false, isBandList: false },
    });
  });

  it.each([
    ['cm-1,%T\n', 100],
    ['##YUNITS=TRANSMITTANCE\n##XYPOINTS=(XY..XY)\n', 1],
    ['Wavenumber,Transmittance\ncm-1,%\n', 100],
    ['', 100],
  ])('turns transmittance into absorbance, under %j', (header, whole) => {
    const rows = table((x, y) => `${x},${whole * 10 ** -y}`);
    const baseline = [1050.5, 1060.5].map((x) => `\n${x},${whole}`).join('');
    const { absorbances, fromTransmittance } = read(header + rows + baseline);
    expect(fromTransmittance).toBe(true);
    expect(absorbances.slice(0, 7)).toEqual(ABSORBANCES.map((value) => expect.closeTo(value, 9)));
  });

  it('tells a list of bands from a curve in uneven steps', () => {
    expect(read('1610 0.4\n3635 1\n3710 0.8\n3722 0.8').isBandList).toBe(true);
    const uneven = Array.from({ length: 30 }, (_, i) => `${3000 + i + i ** 2 / 4} ${i === 9 ? 1 : 0}`);
    expect(read(uneven.join('\n')).isBandList).toBe(false);
  });

  it('averages a very fine spectrum down, and keeps its band in place', () => {
    const rows = Array.from({ length: 30_000 }, (_, i) => `${1000 + i / 10} ${Math.exp(-(((i - 6000) / 100) ** 2))}`);
    const { wavenumbersPerCm, absorbances } = read(rows.join('\n'));
    expect(wavenumbersPerCm.length).toBeLessThanOrEqual(8000);
    expect(wavenumbersPerCm[absorbances.indexOf(Math.max(...absorbances))]).toBeCloseTo(1600, 0);
  });

  it.each([
    ['', /ir.txt: has no line of two numbers.*export it/],
    [`98O.5 0\n${PLAIN}`, /ir.txt:1: expected two numbers.*"98O.5 0". Correct/],
    [`${PLAIN}\n1050.5 n/a`, /ir.txt:8: expected two numbers/],
    [`${PLAIN}\n1050.5`, /ir.txt:8: expected two numbers/],
    [`${PLAIN}\nsecond sample\n${PLAIN}`, /ir.txt:8: .*"second sample"/],
    ['1600,5,0,25\n1601,5,0,3', /ir.txt:1: .*by a semicolon/],
    [`${PLAIN}\n1050,5 0,5`, /ir.txt:8: "1050,5" is no number in the style of this column/],
    ['1000,5;0,1\n1050,5', /ir.txt:2: expected two numbers/],
    ['998;1\n1.000;5\n1.002;1', /ir.txt:2: 1 is no wavenumber; write no thousands separator/],
    [`Wavelength (nm),A\n${PLAIN}`, /ir.txt:1: this heading names another unit/],
    [table((x, y) => `${(10_000 / x).toFixed(4)} ${y}`), /ir.txt:\d: .*10000 divided by/],
    [table((x) => `${x} 1`), /ir.txt:1: the second column shows no band/],
    [table((x, y) => `${x} ${5000 - y}`), /ir.txt:1: it is unclear which way.*`cm-1 transmittance`/],
  ])('is refused with line and remedy: %#', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it('gives ascending, finite numbers or an input error, whatever is typed into it', () => {
    const edit = fc.tuple(fc.nat(PLAIN.length), fc.nat(3), fc.string({ unit: fc.constantFrom(...'09.,; "\n-e%#') }));
    const property = fc.property(edit, ([at, lost, put]) => {
      try {
        const { wavenumbersPerCm, absorbances } = read(PLAIN.slice(0, at) + put + PLAIN.slice(at + lost));
        return absorbances.every(Number.isFinite) && wavenumbersPerCm.every((x, i, all) => i === 0 || x > all[i - 1]);
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('ir_measured', () => {
  const inputWith = (files: Record<string, string>) =>
    join(scratchFolder({ 'c.in': 'composition H2O 2\ncharge 0\nir_measured my ir.csv\n', ...files }), 'c.in');

  it('is found beside the input file', () => {
    const file = inputWith({ 'my ir.csv': PLAIN });
    expect(readInput(file).settings.ir_measured).toBe(join(file, '../my ir.csv'));
  });

  it('is checked with the input', () => {
    expect(() => readInput(inputWith({}))).toThrow(/c.in:3: there is no file "my ir.csv"/);
    expect(() => readInput(inputWith({ 'my ir.csv': `${PLAIN}\n1050 x` }))).toThrow(/my ir.csv:8: expected two/);
  });
});
