import type { PageMember } from '../page-data.js';
import { BLUE, FAINT, figure, line, ORANGE, PLOT, text, INK, yAxis, yScale } from './chart.js';
import { show, svg } from './dom.js';
import { groupInSvg, shortened } from './typeset.js';
import { comparableFreeEnergy, highestOf, lowestOf, type View } from './view.js';

const SHOWN = 12;
const LABEL_HEIGHT = 15;
const LABELS_END = PLOT.left + 138;
const FIRST_COLUMN = LABELS_END + 34;

export function drawLevelDiagram({ level, unit, selected, select }: View): void {
  const members = level.members.slice(0, SHOWN).sort((a, b) => a.energyHartree - b.energyHartree);
  const quantities: [string, (member: PageMember) => number | null][] = [
    ['E', (member) => member.energyHartree],
    [
      'E + ZPE',
      ({ energyHartree, zeroPointHartree }) => (zeroPointHartree === null ? null : energyHartree + zeroPointHartree),
    ],
    [`G (${level.temperatureKelvin} K)`, comparableFreeEnergy],
  ];
  const columns = quantities
    .map(([title, valueOf]) => ({ title, values: members.map(valueOf) }))
    .filter(({ values }) => values[0] !== null)
    .map(({ title, values }) => ({
      title,
      values: values.map((value) => (value === null ? null : (value - (values[0] ?? 0)) * unit.perHartree)),
    }));
  const all = columns.flatMap(({ values }) => values.filter((value) => value !== null));
  const y = yScale(lowestOf(all), highestOf(all));
  const pitch = (PLOT.right - FIRST_COLUMN) / (columns.length - 0.45);
  const width = 0.55 * pitch;
  const labelYs = spreadUpwards(columns[0].values.map((value) => y.pixel(value ?? 0)));

  const ladders = members.map((member, i) => {
    const steps = columns.flatMap(({ values: { [i]: value } }, c) =>
      value === null ? [] : `${FIRST_COLUMN + c * pitch} ${y.pixel(value)}h${width}`,
    );
    const chosen = member === selected;
    const ladder = svg(
      'g',
      { class: 'pick' },
      line(`M${LABELS_END + 4} ${labelYs[i]}L${steps.join('L')}`, chosen ? ORANGE : FAINT, { 'stroke-width': 0.8 }),
      line(`M${steps.join('M')}`, chosen ? ORANGE : BLUE, { 'stroke-width': 2.2 }),
      text(
        LABELS_END,
        labelYs[i] + 4,
        { 'text-anchor': 'end', fill: chosen ? ORANGE : INK },
        shortened(member.name, 15),
        ...groupInSvg(member.pointGroup),
      ),
    );
    ladder.addEventListener('click', () => select(member));
    return ladder;
  });
  const titles = columns.map(({ title }, c) =>
    text(FIRST_COLUMN + c * pitch + width / 2, PLOT.bottom + 24, { 'text-anchor': 'middle', 'font-size': 13 }, title),
  );
  const onTop = ladders[members.indexOf(selected)] ?? '';
  show(
    'levels',
    figure('Energy levels of the lowest minima', [
      ...yAxis(y, `Relative energy (${unit.label})`),
      ...titles,
      ...ladders,
      onTop,
    ]),
  );
  show(
    'levels-note',
    `The ${members.length > 1 ? `${members.length} lowest minima${level.rankedBy === 'G' ? ' in free energy' : ''}` : 'only minimum'}, each column relative to ${members[0].name}.`,
  );
}

/** Moves the labels of rising levels apart, and then back down if they ran over the top. */
function spreadUpwards(wanted: readonly number[]): number[] {
  let below = Infinity;
  const apart = wanted.map((y) => (below = Math.min(y, below - LABEL_HEIGHT)));
  return apart.map((y, i) => Math.max(y, PLOT.top + (apart.length - 1 - i) * LABEL_HEIGHT));
}
