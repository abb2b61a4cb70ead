import { BLUE, dots, FAINT, figure, legend, line, ORANGE, PLOT, xAxis, xScale, yAxis, yScale } from '../chart.js';
import { svg } from '../dom.js';

export interface Curve {
  readonly label: string;
  /** A null breaks the line. */
  readonly points: readonly (readonly [x: number, y: number | null])[];
}

const COLOURS = [BLUE, ORANGE, '#1b7f4d', '#8a3ea8', '#a8326b', '#566170'];
/** More keys would not fit in one row above the plot. */
const MOST_KEYS = 6;

/** Undefined where there is no point to draw. */
export function plot(curves: readonly Curve[], xTitle: string, yTitle: string): SVGSVGElement | undefined {
  const known = curves.flatMap(({ points }) => points.flatMap(([x, y]) => (y === null ? [] : { x, y })));
  if (known.length === 0) return undefined;
  const xs = curves.flatMap(({ points }) => points.map(([x]) => x));
  const ys = known.map(({ y }) => y);
  const [x, y] = [xScale(Math.min(...xs), Math.max(...xs)), yScale(Math.min(...ys), Math.max(...ys))];
  const colourOf = (index: number): string => COLOURS[index % COLOURS.length];
  const drawn = curves.map(({ points, label }, index) => {
    const pixels = points.map(([at, value]) => (value === null ? null : ([x.pixel(at), y.pixel(value)] as const)));
    const path = pixels.map((pixel, i) => (pixel ? `${pixels[i - 1] ? 'L' : 'M'}${pixel.join(' ')}` : '')).join('');
    const shown = pixels.filter((pixel) => pixel !== null);
    return svg(
      'g',
      { class: 'curve' },
      svg('title', {}, label),
      line(path, colourOf(index), { 'stroke-width': 1.5 }),
      dots(shown, colourOf(index), 8),
    );
  });
  const keys = curves
    .slice(0, MOST_KEYS)
    .map(({ label }, index) => [dots([[0, 0]], colourOf(index), 8), label] as const);
  return figure(`${yTitle} against ${xTitle}`, [
    ...(y.from < 0 && y.to > 0 ? [line(`M${PLOT.left} ${y.pixel(0)}H${PLOT.right}`, FAINT)] : []),
    ...xAxis(x, xTitle, 1),
    ...yAxis(y, yTitle),
    ...drawn,
    ...(curves.length > 1 ? legend(keys) : []),
  ]);
}
