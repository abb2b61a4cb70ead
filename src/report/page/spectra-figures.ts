import { curveOf, evenSteps, type IrLines, type LineShape } from '../spectra/curves.js';
import type { MatchedIsomer, MeasuredRange } from '../spectra/match.js';
import { percentage } from '../wording.js';
import {
  BLUE,
  FAINT,
  figure,
  INK,
  legend,
  line,
  ORANGE,
  PLOT,
  text,
  xAxis,
  yAxis,
  yScale,
  type Scale,
} from './chart.js';
import { svg, type Child } from './dom.js';
import { fixed, shortened } from './typeset.js';
import { highestOf, lowestOf } from './view.js';

/** What both figures share. */
export interface Frame {
  readonly shape: LineShape;
  readonly fromPerCm: number;
  readonly toPerCm: number;
  readonly measured: readonly MeasuredRange[];
}

export function wavenumbersOf({ fromPerCm, toPerCm, shape }: Frame): number[] {
  return evenSteps(fromPerCm, toPerCm, Math.min(shape.widthPerCm / 5, (toPerCm - fromPerCm) / 400));
}

/** A spectrum fills its axis to both ends. */
function wavenumberScale({ fromPerCm: from, toPerCm: to }: Frame): Scale {
  const [left, right] = [PLOT.left, PLOT.right - 4];
  return { from, to, pixel: (value) => Math.round(10 * (left + ((value - from) / (to - from)) * (right - left))) / 10 };
}

function pathThrough(points: readonly (readonly [number, number])[]): string {
  // Most of a calculated spectrum is baseline, whose inner points add nothing.
  const corners = points.filter(([, y], i) => y !== points[i - 1]?.[1] || y !== points[i + 1]?.[1]);
  return corners.length > 0 ? `M${corners.map((point) => point.join(' ')).join('L')}` : '';
}

/** The measured spectrum in sight as a grey area, from its lowest point on the baseline to its highest at the top. */
function measuredArea(frame: Frame, baseline: number, top: number): Child {
  const x = wavenumberScale(frame);
  const inSight = frame.measured
    .map(({ wavenumbersPerCm, absorbances }) =>
      wavenumbersPerCm.map((at, i) => [at, absorbances[i]]).filter(([at]) => at >= x.from && at <= x.to),
    )
    .filter((points) => points.length > 1);
  const values = inSight.flat().map(([, value]) => value);
  const [low, span] = [lowestOf(values), highestOf(values) - lowestOf(values) || 1];
  const y = (value: number): number => Math.round(10 * (baseline + ((top - baseline) * (value - low)) / span)) / 10;
  const outlines = inSight.map((points) => {
    const outline = pathThrough(points.map(([at, value]) => [x.pixel(at), y(value)]));
    return `${outline}V${baseline}H${x.pixel(points[0][0])}z`;
  });
  return svg('path', { class: 'measured', d: outlines.join(''), fill: FAINT, 'fill-opacity': 0.55 });
}

// Selecting a row redraws the figure, and should not add up the lines of thousands of isomers again.
let lastAverage: (Frame & { readonly lines: IrLines; readonly curve: number[] }) | undefined;

/** The Boltzmann average and one isomer on a common axis, over the measured spectrum. */
export function overlayFigure(frame: Frame, average: IrLines, selected: MatchedIsomer | undefined): SVGSVGElement {
  const wavenumbers = wavenumbersOf(frame);
  if (
    lastAverage?.lines !== average ||
    lastAverage.shape !== frame.shape ||
    lastAverage.fromPerCm !== frame.fromPerCm ||
    lastAverage.toPerCm !== frame.toPerCm
  ) {
    lastAverage = { ...frame, lines: average, curve: curveOf(average, frame.shape, wavenumbers) };
  }
  const curves = [lastAverage.curve, ...(selected ? [curveOf(selected.lines, frame.shape, wavenumbers)] : [])];
  const highest = highestOf(curves.map(highestOf)) || 1;
  const [x, y] = [wavenumberScale(frame), yScale(0, highest)];
  const [ofAverage, ofSelected = ''] = curves.map((curve) =>
    pathThrough(curve.map((value, i) => [x.pixel(wavenumbers[i]), y.pixel(value)])),
  );
  return figure('The Boltzmann-averaged IR spectrum, and that of the selected isomer', [
    measuredArea(frame, y.pixel(0), y.pixel(highest)),
    ...yAxis(y, 'Intensity (km/mol per cm⁻¹)'),
    ...xAxis(x, 'Wavenumber (cm⁻¹)'),
    line(ofAverage, BLUE, { class: 'average', 'stroke-width': 2 }),
    line(ofSelected, ORANGE, { class: 'isomer', 'stroke-width': 1.2 }),
    ...legend([
      [line('M-8 0H8', BLUE, { 'stroke-width': 2 }), 'Boltzmann average'],
      ...(frame.measured.length > 0
        ? [[line('M-8 0H8', FAINT, { 'stroke-width': 8 }), 'measured (any unit)'] as const]
        : []),
      ...(selected ? [[line('M-8 0H8', ORANGE, { 'stroke-width': 1.2 }), shortened(selected.name, 28)] as const] : []),
    ]),
  ]);
}

/** One isomer above the other, each with its sticks and drawn to its own height. */
export function stackFigure(
  frame: Frame,
  isomers: readonly MatchedIsomer[],
  selectedName: string,
  pick: (name: string) => void,
): SVGSVGElement {
  const wavenumbers = wavenumbersOf(frame);
  const x = wavenumberScale(frame);
  const pitch = PLOT.bottom / isomers.length;
  const rows = isomers.map(({ name, fraction, match, lines }, row) => {
    const [top, baseline] = [row * pitch + 16, (row + 1) * pitch - 3];
    const y = (share: number): number => Math.round(10 * (baseline + (top - baseline) * share)) / 10;
    const curve = curveOf(lines, frame.shape, wavenumbers);
    const sticks = lines.frequenciesPerCm
      .map((frequency, i) => [frame.shape.scale * frequency, lines.intensitiesKmPerMol[i]])
      .filter(([at]) => at >= x.from && at <= x.to);
    const [highest, strongest] = [highestOf(curve) || 1, highestOf([0, ...sticks.map(([, intensity]) => intensity)])];
    const colour = name === selectedName ? ORANGE : BLUE;
    const facts = [
      ...(frame.measured.length > 0 ? [`r = ${fixed(match, 3)}`] : []),
      ...(fraction === null ? [] : [`population ${percentage(fraction)}`]),
      `strongest line ${strongest.toFixed(strongest < 10 ? 2 : 0)} km/mol`,
    ];
    const group = svg(
      'g',
      { class: 'pick' },
      svg('rect', { x: PLOT.left, y: row * pitch, width: PLOT.right - PLOT.left, height: pitch, fill: '#fff' }),
      measuredArea(frame, baseline, top),
      line(
        sticks
          .map(([at, intensity]) => `M${x.pixel(at)} ${baseline}V${y((0.8 * intensity) / (strongest || 1))}`)
          .join(''),
        INK,
        { 'stroke-width': 0.7 },
      ),
      line(pathThrough(curve.map((value, i) => [x.pixel(wavenumbers[i]), y(value / highest)])), colour, {
        'stroke-width': 1.3,
      }),
      text(PLOT.left, top - 4, { fill: colour, 'font-weight': 'bold' }, shortened(name, 28)),
      text(PLOT.right, top - 4, { 'text-anchor': 'end', 'font-size': 11 }, facts.join(', ')),
    );
    group.addEventListener('click', () => pick(name));
    return group;
  });
  return figure(`The IR spectra of ${isomers.map(({ name }) => name).join(', ')}`, [
    ...rows,
    ...xAxis(x, 'Wavenumber (cm⁻¹)'),
  ]);
}
