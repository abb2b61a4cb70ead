import { filterPopulation, testsOverlay } from '../../genetics/population.js';
import type { PageLevel, PagePoint } from '../page-data.js';
import { plural } from '../wording.js';
import { BLUE, dots, figure, legend, MUTED, ORANGE, PLOT, xAxis, xScale, yAxis, yScale, type Scale } from './chart.js';
import { byId, show, svg } from './dom.js';
import { highestOf, lowestEnergyOf, lowestOf, type View } from './view.js';

const LOWEST_SHOWN = 30;
const NEARBY_RESOLUTIONS = 20;
const RING = { r: 6, fill: 'none', stroke: ORANGE, 'stroke-width': 1.8 };
const BOX = { fill: BLUE, 'fill-opacity': 0.1, stroke: BLUE, 'stroke-opacity': 0.5, 'stroke-width': 0.7 };

export const RESOLUTION_CONTROLS = ['energy-resolution', 'repulsion-resolution', 'zoom'];

/** Every viable structure, lowest first, as the resolutions in the two fields would filter them. */
interface Trial {
  readonly level: PageLevel;
  readonly energyStep: number;
  readonly repulsionStep: number;
  readonly kept: readonly PagePoint[];
  readonly dropped: readonly PagePoint[];
}

// Selecting a row redraws the figure, and should not filter thousands of structures again.
let lastTrial: Trial | undefined;

function currentTrial({ level, data }: View): Trial {
  const [energyStep, repulsionStep] = RESOLUTION_CONTROLS.slice(0, 2)
    .map((id) => byId<HTMLInputElement>(id).valueAsNumber)
    .map((value) => (value >= 0 ? value : -1));
  if (lastTrial?.level === level && lastTrial.energyStep === energyStep && lastTrial.repulsionStep === repulsionStep)
    return lastTrial;
  const { kept, discarded } = filterPopulation(
    [...level.members, ...level.discarded].map((point) => ({ ...point, atoms: [] })),
    {
      energy_window: data.resolutions.energy_window,
      energy_resolution: energyStep,
      repulsion_resolution: repulsionStep,
      rmsd_resolution: null,
    },
  );
  lastTrial = { level, energyStep, repulsionStep, kept, dropped: discarded.map(({ entry }) => entry) };
  return lastTrial;
}

export function drawResolutions(view: View): void {
  const trial = currentTrial(view);
  const { kept, dropped } = trial;
  const overview =
    byId<HTMLSelectElement>('zoom').value === 'all' ? [...kept, ...dropped] : kept.slice(0, LOWEST_SHOWN);
  show('resolutions', plot(view, trial, overview, 1));
  show('close-up-heading', `Close-up of ${view.selected.name}`);
  show('close-up', plot(view, trial, neighbourhood(trial, view.selected), 3));
  const rmsd = view.data.resolutions.rmsd_resolution;
  show(
    'resolutions-note',
    `These resolutions keep ${kept.length} of ${plural(kept.length + dropped.length, 'viable structure')}. `,
    'δE is energy_resolution, δR repulsion_resolution.',
    rmsd !== null
      ? ` The search itself compared by RMSD (${rmsd} Å) in place of R, and kept ${view.level.members.length}.`
      : '',
    rmsd === null && testsOverlay(view.data.resolutions)
      ? ` The search itself also merged structures that overlay, and kept ${view.level.members.length}.`
      : '',
  );
}

/** The structures so near that a somewhat coarser resolution would merge them with the selected one. */
function neighbourhood({ kept, dropped, energyStep, repulsionStep }: Trial, selected: PagePoint): PagePoint[] {
  const near = (gap: number, step: number): boolean => step < 0 || Math.abs(gap) <= NEARBY_RESOLUTIONS * step;
  return [...kept, ...dropped].filter(
    ({ energyHartree, repulsionHartree }) =>
      near(energyHartree - selected.energyHartree, energyStep) &&
      near(repulsionHartree - selected.repulsionHartree, repulsionStep),
  );
}

/** Its axes reach the given points, and a margin of so many resolutions beyond. */
function plot(view: View, trial: Trial, framed: readonly PagePoint[], margin: number): SVGSVGElement {
  const { level, unit, selected } = view;
  const { kept, dropped, energyStep, repulsionStep } = trial;
  const lowest = lowestEnergyOf(level);
  const above = (energyHartree: number): number => (energyHartree - lowest) * unit.perHartree;
  const energies = framed.map(({ energyHartree }) => energyHartree);
  const repulsions = framed.map(({ repulsionHartree }) => repulsionHartree);
  const [height, width] = [energyStep, repulsionStep].map((step) => Math.max(step, 0));
  const x = xScale(lowestOf(repulsions) - margin * width, highestOf(repulsions) + margin * width);
  const y = yScale(above(lowestOf(energies) - (margin - 1) * height), above(highestOf(energies) + margin * height));
  const visible = (point: PagePoint): boolean =>
    within(x, point.repulsionHartree) && within(y, above(point.energyHartree));
  const at = (point: PagePoint): [number, number] => [
    x.pixel(point.repulsionHartree),
    y.pixel(above(point.energyHartree)),
  ];
  const box = ({ energyHartree, repulsionHartree }: PagePoint): string => {
    const reach = repulsionStep < 0 ? Infinity : repulsionStep;
    const [left, right] = [-reach, reach].map((shift) => clampedPixel(x, repulsionHartree + shift));
    const top = clampedPixel(y, above(energyHartree + (energyStep < 0 ? Infinity : energyStep)));
    return `M${left} ${y.pixel(above(energyHartree))}H${right}V${top}H${left}z`;
  };
  const shown = kept.filter(visible);
  const diameter = shown.length > 1000 ? 2.5 : 5;
  const chart = figure('Energy against nuclear repulsion, with the resolutions as boxes', [
    ...yAxis(y, `Energy above the best (${unit.label})`),
    ...xAxis(x, 'Nuclear repulsion R (Eh)'),
    svg('path', { d: energyStep < 0 && repulsionStep < 0 ? '' : shown.map(box).join(''), ...BOX }),
    dots(dropped.filter(visible).map(at), MUTED, diameter - 1.5),
    dots(shown.map(at), BLUE, diameter),
    visible(selected) ? svg('circle', { cx: at(selected)[0], cy: at(selected)[1], ...RING }) : '',
    ...legend([
      [dots([[0, 0]], BLUE, 6), 'kept'],
      [dots([[0, 0]], MUTED, 4), 'dropped'],
      [svg('path', { d: 'M-8 -5H8V5H-8z', ...BOX }), 'within δE and δR'],
      [svg('circle', RING), 'selected'],
    ]),
  ]);
  chart.addEventListener('click', ({ clientX, clientY }) => {
    const click = new DOMPoint(clientX, clientY).matrixTransform(chart.getScreenCTM()?.inverse());
    const gaps = level.members.map(at).map(([px, py]) => Math.hypot(px - click.x, py - click.y));
    if (click.x > PLOT.left && lowestOf(gaps) < 12) view.select(level.members[gaps.indexOf(lowestOf(gaps))]);
  });
  return chart;
}

function within({ from, to }: Scale, value: number): boolean {
  return value >= from && value <= to;
}

function clampedPixel({ from, to, pixel }: Scale, value: number): number {
  return pixel(Math.min(to, Math.max(from, value)));
}
