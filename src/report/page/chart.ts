import { svg, type Attributes, type Child } from './dom.js';
import { withMinus } from './typeset.js';

// Styles are attributes, not CSS, so that a saved figure looks the same on its own.
export const INK = '#1c2430';
export const MUTED = '#566170';
export const FAINT = '#aab3bf';
export const BLUE = '#0b5cad';
export const ORANGE = '#c75300';

export const WIDTH = 620;
const HEIGHT = 350;
export const PLOT = { left: 62, right: WIDTH - 14, top: 28, bottom: HEIGHT - 44 } as const;

export interface Scale {
  readonly from: number;
  readonly to: number;
  readonly pixel: (value: number) => number;
}

function scaleOver([low, high]: readonly [number, number], start: number, end: number): Scale {
  const margin = high > low ? 0.04 * (high - low) : 1;
  const [from, to] = [low - margin, high + margin];
  return { from, to, pixel: (value) => Math.round(10 * (start + ((value - from) / (to - from)) * (end - start))) / 10 };
}

export function xScale(low: number, high: number): Scale {
  return scaleOver([low, high], PLOT.left, PLOT.right);
}

export function yScale(low: number, high: number): Scale {
  return scaleOver([low, high], PLOT.bottom, PLOT.top);
}

/** About five round numbers, each with its label. */
function ticks({ from, to }: Scale, leastStep = 0): [number, string][] {
  const rough = Math.max((to - from) / 7, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step).map((value) => [
    value,
    withMinus(value.toFixed(decimals)),
  ]);
}

export function figure(description: string, children: readonly Child[], height = HEIGHT, width = WIDTH): SVGSVGElement {
  const attributes = { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': description, fill: INK };
  return svg('svg', { ...attributes, 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': 12 }, ...children);
}

export function line(d: string, stroke: string, attributes: Attributes = {}): SVGPathElement {
  return svg('path', { d, stroke, fill: 'none', ...attributes });
}

export function text(x: number, y: number, attributes: Attributes, ...children: Child[]): SVGTextElement {
  return svg('text', { x, y, ...attributes }, ...children);
}

/** One path for any number of points: thousands of elements would make the page slow. */
export function dots(points: readonly (readonly [number, number])[], colour: string, diameter: number): SVGPathElement {
  const d = points.map(([x, y]) => `M${x} ${y}h0`).join('');
  return line(d, colour, { 'stroke-width': diameter, 'stroke-linecap': 'round' });
}

export function yAxis(scale: Scale, title: string): Child[] {
  const { left, top, bottom } = PLOT;
  const marks = ticks(scale);
  return [
    line(`M${left} ${top}V${bottom}${marks.map(([value]) => `M${left} ${scale.pixel(value)}h-5`).join('')}`, INK),
    ...marks.map(([value, label]) => text(left - 8, scale.pixel(value) + 4, { 'text-anchor': 'end' }, label)),
    text(-(top + bottom) / 2, 12, { transform: 'rotate(-90)', 'text-anchor': 'middle', 'font-size': 13 }, title),
  ];
}

export function xAxis(scale: Scale, title: string, leastStep = 0): Child[] {
  const { left, right, bottom } = PLOT;
  const marks = ticks(scale, leastStep);
  return [
    line(`M${left} ${bottom}H${right}${marks.map(([value]) => `M${scale.pixel(value)} ${bottom}v5`).join('')}`, INK),
    ...marks.map(([value, label]) => text(scale.pixel(value), bottom + 19, { 'text-anchor': 'middle' }, label)),
    text((left + right) / 2, bottom + 39, { 'text-anchor': 'middle', 'font-size': 13 }, title),
  ];
}

/** Each key draws its symbol about the origin. */
export function legend(keys: readonly (readonly [symbol: Child, label: string])[]): Child[] {
  let x = PLOT.left + 14;
  return keys.map(([symbol, label]) => {
    const key = svg('g', { transform: `translate(${x} 11)` }, symbol, text(13, 4, {}, label));
    x += 40 + 6.6 * label.length;
    return key;
  });
}
