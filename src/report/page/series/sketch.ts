import { INK, MUTED } from '../chart.js';
import { svg } from '../dom.js';
import type { Sketch } from '../../series/page-data.js';

/** By atomic number, as chemists are used to them. Any other element gets a hue from its number. */
const COLOURS = new Map([
  [1, '#ffffff'],
  [6, '#8c8c8c'],
  [7, '#3b62e0'],
  [8, '#e5372b'],
  [11, '#a566e8'],
  [16, '#e8d23a'],
  [17, '#46c94a'],
]);
const LEAST_WIDTH_ANGSTROM = 7;

export function drawSketch({ atoms, bonds }: Sketch, description: string): SVGSVGElement {
  const reach = Math.max(
    LEAST_WIDTH_ANGSTROM / 2,
    ...atoms.map(({ x, y, radius }) => Math.max(Math.abs(x), Math.abs(y) / 0.8) + 1.5 * radius),
  );
  const viewBox = [-reach, -0.8 * reach, 2 * reach, 1.6 * reach].join(' ');
  const sticks = bonds.map(([a, b]) => `M${atoms[a].x} ${atoms[a].y}L${atoms[b].x} ${atoms[b].y}`).join('');
  return svg(
    'svg',
    { viewBox, role: 'img', 'aria-label': description },
    svg('path', { d: sticks, stroke: MUTED, 'stroke-width': 0.1 }),
    ...atoms.map(({ atomicNumber, x, y, radius }) => {
      const fill = COLOURS.get(atomicNumber) ?? `hsl(${(atomicNumber * 137) % 360} 55% 65%)`;
      return svg('circle', { cx: x, cy: y, r: radius, fill, stroke: INK, 'stroke-width': 0.03 });
    }),
  );
}
