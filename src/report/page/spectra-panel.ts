import type { PageData, PageLevel } from '../page-data.js';
import { compareWith, type Comparison } from '../spectra/comparison.js';
import { boltzmannLines, curveOf, endPerCm, type IrLines, type LineShape } from '../spectra/curves.js';
import { measuredAt, type MatchedIsomer } from '../spectra/match.js';
import { percentage } from '../wording.js';
import { byId, html, save, show } from './dom.js';
import { overlayFigure, stackFigure, wavenumbersOf, type Frame } from './spectra-figures.js';
import { ABSENT, fixed } from './typeset.js';
import type { View } from './view.js';

const STACKED = 5;
const LISTED = 100;

/** The spectra of one level with one line shape. Selecting a row must not compare thousands of isomers again. */
interface Analysis extends Comparison {
  readonly level: PageLevel;
  readonly shape: LineShape;
  readonly average: IrLines;
}

function analyse({ measured }: PageData, level: PageLevel, shape: LineShape): Analysis {
  const { isomers } = level;
  const commonestFirst = isomers.toSorted((a, b) => (b.fraction ?? 0) - (a.fraction ?? 0));
  const comparison = measured
    ? compareWith(measured, isomers, shape)
    : {
        ranges: [],
        matched: commonestFirst.map((isomer) => ({ ...isomer, match: null })),
        averageMatch: null,
        notes: [],
      };
  return { ...comparison, level, shape, average: boltzmannLines(isomers) };
}

/** The IR spectra of the level in view, with the fields that change their scale, width and range. */
export class SpectraPanel {
  private readonly scale = byId<HTMLInputElement>('ir-scale');
  private readonly width = byId<HTMLInputElement>('ir-width');
  private readonly from = byId<HTMLInputElement>('ir-from');
  private readonly to = byId<HTMLInputElement>('ir-to');
  private analysis: Analysis | undefined;

  constructor(private view: View) {
    this.scale.valueAsNumber = view.data.lineShape.scale;
    this.width.valueAsNumber = view.data.lineShape.widthPerCm;
    for (const field of [this.scale, this.width, this.from, this.to]) {
      field.addEventListener('change', () => this.update(this.view));
    }
    byId('save-spectrum').addEventListener('click', () => this.saveCsv());
  }

  update(view: View): void {
    this.view = view;
    const { data, level, selected } = view;
    const hasSpectra = level.isomers.length > 0;
    byId('spectra-section').hidden = level.spectraNotes.length === 0;
    for (const part of document.querySelectorAll<HTMLElement>('.needs-spectra')) part.hidden = !hasSpectra;
    show('spectra-note', level.spectraNotes.join(' '));
    if (!hasSpectra) return;
    const analysis = this.currentAnalysis();
    const { matched, average } = analysis;
    const frame = this.frameOf(analysis);
    const own = matched.find(({ name }) => name === selected.name);
    const first = matched.slice(0, STACKED);
    const stacked = own && !first.includes(own) ? [...first.slice(0, -1), own] : first;
    show('spectrum', overlayFigure(frame, average, own));
    show('stack-heading', data.measured ? 'Best matches to the measured spectrum' : 'Spectra of the commonest isomers');
    show(
      'isomer-spectra',
      stackFigure(frame, stacked, selected.name, (name) => view.goTo(level, name)),
    );
    byId('matches').hidden = data.measured === null;
    if (data.measured) this.showMatches(analysis);
  }

  /** A field that is empty or out of its range goes back to the value in use. */
  private currentAnalysis(): Analysis {
    const { data, level } = this.view;
    const before = this.analysis?.shape ?? data.lineShape;
    const valueOf = (field: HTMLInputElement, otherwise: number): number => {
      const { valueMissing, rangeUnderflow, rangeOverflow, badInput } = field.validity;
      if (valueMissing || rangeUnderflow || rangeOverflow || badInput) field.valueAsNumber = otherwise;
      return field.valueAsNumber;
    };
    const shape = { scale: valueOf(this.scale, before.scale), widthPerCm: valueOf(this.width, before.widthPerCm) };
    const isSame = shape.scale === before.scale && shape.widthPerCm === before.widthPerCm;
    if (this.analysis?.level !== level || !isSame) this.analysis = analyse(data, level, shape);
    return this.analysis;
  }

  /** An empty field stands for the end of the measured range, or else for that of the whole spectrum. */
  private frameOf({ ranges, shape, level }: Analysis): Frame {
    const start = ranges.at(0)?.wavenumbersPerCm[0] ?? 0;
    const end = ranges.at(-1)?.wavenumbersPerCm.at(-1) ?? endPerCm(level.isomers, shape);
    [this.from.placeholder, this.to.placeholder] = [start.toFixed(0), end.toFixed(0)];
    const [low, high] = [this.from, this.to]
      .map((field, i) => (field.value !== '' && field.validity.valid ? field.valueAsNumber : [start, end][i]))
      .sort((a, b) => a - b);
    return { shape, measured: ranges, fromPerCm: low, toPerCm: Math.max(high, low + 1) };
  }

  private showMatches({ matched, averageMatch, notes }: Analysis): void {
    const { level, selected, goTo } = this.view;
    const rankOf = new Map(level.members.map(({ name, rank }) => [name, rank]));
    const row = ({ name, match, fraction }: MatchedIsomer, index: number): HTMLElement => {
      const cells = [fixed(match, 3), String(rankOf.get(name)), fraction === null ? ABSENT : percentage(fraction)];
      const element = html(
        'tr',
        { class: name === selected.name ? 'selected' : '' },
        html('td', {}, match === null ? ABSENT : String(index + 1)),
        html('td', { class: 'text' }, name),
        ...cells.map((cell) => html('td', {}, cell)),
      );
      element.addEventListener('click', () => goTo(level, name));
      return element;
    };
    show('match-rows', ...matched.slice(0, LISTED).map(row));
    const ofAverage = averageMatch === null ? [] : [`The Boltzmann average has r = ${fixed(averageMatch, 3)}.`];
    const rest = matched.length > LISTED ? [`These are the best ${LISTED} of ${matched.length}.`] : [];
    show('match-note', [...notes, ...ofAverage, ...rest].join(' '));
  }

  private saveCsv(): void {
    const analysis = this.currentAnalysis();
    const { name } = this.view.selected;
    const wavenumbers = wavenumbersOf(this.frameOf(analysis));
    const own = analysis.matched.find((isomer) => isomer.name === name);
    const [average, isomer] = [analysis.average, own?.lines].map(
      (lines) => lines && curveOf(lines, analysis.shape, wavenumbers),
    );
    const rows = wavenumbers.map((at, i) =>
      [at, average?.[i], isomer?.[i], measuredAt(analysis.ranges, at)]
        .map((value) => value && Number(value.toPrecision(7)))
        .join(','),
    );
    save(`${name}_ir.csv`, `wavenumber/cm-1,boltzmann_average,isomer,measured\n${rows.join('\n')}\n`, 'text/csv');
  }
}
