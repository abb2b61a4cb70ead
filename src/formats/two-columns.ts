// A table of two columns of numbers, as people type it and as instruments and spreadsheets export it.
import { parseFinite, quote } from './numbers.js';
import { faultAt, readLines, withoutComment, type Line } from './text.js';

export interface TwoColumns {
  /** The lines of text above the numbers, comments too. */
  readonly header: readonly Line[];
  readonly rows: readonly { readonly line: number; readonly values: readonly [number, number] }[];
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const NUMBER = /^[+\u2010-\u2014-]?(?:\d[\d.,'’ ]*|[.,]\d+)(?:[eEdD][+-]?\d+)?(?: ?%)?$/;
/** The mark in such a number may separate its decimals or its thousands. */
const AMBIGUOUS = /^\W?[1-9]\d{0,2}[.,]\d{3}$/;

/** The cells of a line, without the empty ones that a spreadsheet leaves at either end. */
export function cellsOf(text: string): string[] {
  const unquoted = text.replace(/"[^"]*"/g, (cell) => '_'.repeat(cell.length));
  const separator = [/[;|]/g, /, +| +,/g, /(?<=[^ ,]) +(?=[^ ,%])/g, /,/g].find((each) => unquoted.search(each) >= 0);
  const cuts = separator ? [...unquoted.matchAll(separator)] : [];
  const starts = [0, ...cuts.map((cut) => cut.index + cut[0].length)];
  return starts
    .map((start, i) => text.slice(start, cuts[i]?.index).replaceAll('"', '').trim())
    .filter((cell) => cell !== '');
}

/** Words may follow the two numbers, such as the assignment of a band. */
function cellsBeforeRemark(text: string): string[] {
  const cells = cellsOf(text.replace(/[,;| ]+"?\p{L}.*$/u, ''));
  return cells.length === 2 && cells.every((cell) => NUMBER.test(cell)) ? cells : cellsOf(text);
}

/** A line with a slip in one number must not pass for a title. */
function looksLikeData(cells: readonly string[]): boolean {
  const numbers = cells.filter((cell) => NUMBER.test(cell)).length;
  return /^\W?\d/.test(cells[0]) && (numbers >= 2 || (numbers === 1 && cells.length <= 2));
}

/** The decimal mark that this number proves, if any. */
function markOf(cell: string): string | undefined {
  const mark = /([.,])[^.,]*$/.exec(cell)?.[1];
  return AMBIGUOUS.test(cell) ? undefined : mark;
}

function valueOf(cell: string, decimalMark: string): number | undefined {
  const [whole, ...decimals] = cell.replace(/ ?%$/, '').split(decimalMark);
  const isGrouped = /^\W?[1-9]\d{0,2}(?:[.,'’ ]\d{3})+$/.test(whole);
  const digits = isGrouped ? whole.replace(/[.,'’ ]/g, '') : whole;
  return decimalMark === ',' && digits.includes('.') ? undefined : parseFinite([digits, ...decimals].join('.'));
}

/** `columns` names the two for messages, such as "a wavenumber and an absorbance". Text may precede and follow. */
export function readTwoColumns(path: string, columns: string): TwoColumns {
  const header: Line[] = [];
  const rows: Row[] = [];
  let footer: Line | undefined;
  const refuse = ({ number, text }: Line, remedy = 'Correct this line, or put # in front of it.'): Error =>
    faultAt(path, number, `expected two numbers, ${columns}; found ${quote(text.trim())}. ${remedy}`);
  for (const line of readLines(path)) {
    if (!/[\p{L}\p{N}%]/u.test(line.text)) continue;
    const text = withoutComment(line.text.normalize('NFKC')).replace(/^,+(?=\d.*,)|,+$/g, '');
    const cells = cellsBeforeRemark(text);
    if (cells.length === 0 || !looksLikeData(cells)) {
      if (rows.length === 0) header.push(line);
      else if (cells.length > 0 && !header.some(({ text }) => text === line.text)) footer ??= line;
      continue;
    }
    // The lone number above a table is its count of rows.
    if (cells.length === 1 && rows.length === 0 && /^ *\d+$/.test(line.text) && line.number === 1) continue;
    if (footer) throw refuse(footer);
    if (cells.length > 2) {
      throw refuse(line, 'Keep only these two columns, and separate numbers that have decimal commas by a semicolon.');
    }
    if (cells.length < 2 || !cells.every((cell) => NUMBER.test(cell))) {
      throw refuse(line);
    }
    // Among decimal commas, `1050,5` is one number and not two.
    if (/^\d+,\d+(?: |$)/.test(text) && !cells[0].includes(',') && rows.at(-1)?.cells.join('').includes(',')) {
      throw refuse(line);
    }
    rows.push({ line: line.number, cells });
  }
  if (rows.length === 0) {
    throw faultAt(path, undefined, `has no line of two numbers, ${columns}; export it as text or CSV in two columns`);
  }
  return { header, rows: withValues(path, rows) };
}

/** One decimal mark holds for a whole column, which settles what `1,250` means. */
function withValues(path: string, rows: readonly Row[]): TwoColumns['rows'] {
  const proven = [0, 1].map((column) => rows.map(({ cells }) => markOf(cells[column])).find(Boolean));
  const marks = proven.map((mark, column) => {
    const used = rows.map(({ cells }) => /[.,]/.exec(cells[column])?.[0]).find(Boolean);
    return mark ?? proven[1 - column] ?? used ?? '.';
  });
  return rows.map(({ line, cells }) => {
    const [first, second] = cells.map((cell, column) => {
      const value = valueOf(cell, marks[column]);
      if (value !== undefined && Math.abs(value) < 1e100) return value;
      throw faultAt(
        path,
        line,
        `${quote(cell)} is no number in the style of this column; write all like 1234${marks[column]}5`,
      );
    });
    return { line, values: [first, second] };
  });
}
