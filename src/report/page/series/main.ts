import { byId, html, save, show, showFacts, type Child } from '../dom.js';
import { fixed, formula, groupInHtml } from '../typeset.js';
import type { Quantity, Triple } from '../../series/energetics.js';
import type { PageCluster, SeriesPageData } from '../../series/page-data.js';
import { plot, type Curve } from './plots.js';
import { drawSketch } from './sketch.js';
import { linkTo, species, tableOf, type Column } from './tables.js';

const data = JSON.parse(byId('data').textContent) as SeriesPageData;
const choice = (id: string): HTMLSelectElement => byId<HTMLSelectElement>(id);
const hasSizes = data.units.length > 0;
const hasSpins = data.clusters.some((cluster) => !cluster.isLowestSpin && cluster.name !== null);

type Values = (cluster: PageCluster) => Triple;

/** With several ranges there is a curve for each amount of the other units. */
function curvesOf(
  clusters: readonly PageCluster[],
  axis: number,
  value: (cluster: PageCluster) => number | null,
  bySpin: boolean,
): Curve[] {
  const curves = new Map<string, [number, number | null][]>();
  for (const cluster of clusters) {
    const others = data.units.flatMap((unit, index) => (index === axis ? [] : `${cluster.amounts[index]} ${unit}`));
    const label = [...others, ...(bySpin ? [`2S+1 = ${cluster.multiplicity}`] : [])].join(', ');
    curves.set(label, [...(curves.get(label) ?? []), [cluster.amounts[axis], value(cluster)]]);
  }
  return [...curves].map(([label, points]) => ({ label, points }));
}

function showFigure(id: string, figure: SVGSVGElement | undefined): void {
  (byId(id).parentElement as HTMLElement).hidden = figure === undefined;
  show(id, ...(figure ? [figure] : []));
}

function draw(): void {
  const quantity = choice('quantity').value as Quantity;
  const unit = data.energyUnits[choice('unit').selectedIndex];
  const axis = Math.max(0, choice('axis').selectedIndex);
  const inUnit = (triple: Triple): number | null =>
    triple[quantity] === null ? null : triple[quantity] * unit.perHartree;
  const column = <Row>(heading: string, values: (row: Row) => Triple): Column<Row> => ({
    heading,
    cell: (row) => [fixed(inUnit(values(row)), unit.decimals)],
  });
  const bySize: [id: string, title: string, values: Values][] = [
    ['binding', 'Binding', ({ binding }) => binding],
    ['per-unit', 'Binding per unit', ({ bindingPerUnit }) => bindingPerUnit],
    ['stepwise', 'Stepwise', ({ stepwise }) => stepwise[axis]],
    ['second', 'Second difference', ({ secondDifference }) => secondDifference[axis]],
  ];
  const aboveLowest: Values = ({ aboveLowestSpin }) => aboveLowestSpin;
  const columns = [
    ...(hasSpins ? [column('Above lowest spin', aboveLowest)] : []),
    ...(hasSizes ? bySize.map(([, title, values]) => column(title, values)) : []),
  ];
  show('series', ...tableOf(data.clusters, quantity, columns));
  show(
    'series-note',
    `Differences are those of ${quantity}, in ${unit.label}. A structure's name leads to the report of its search.`,
  );
  show('fragments', ...tableOf(data.fragments, quantity, []));
  const ranking = data.rankings.at(choice('size').selectedIndex) ?? [];
  show('isomers', ...tableOf(ranking, quantity, [column(`Above best / ${unit.label}`, ({ aboveBest }) => aboveBest)]));

  // A size without a result stays in its curve, as a gap.
  const lowest = data.clusters.filter(
    ({ amounts }, index) => String(amounts) !== String(data.clusters[index - 1]?.amounts),
  );
  const xTitle = `Number of ${data.units[axis]}`;
  for (const [id, title, values] of bySize) {
    const curves = hasSizes ? curvesOf(lowest, axis, (cluster) => inUnit(values(cluster)), false) : [];
    showFigure(id, plot(curves, xTitle, `${title} ${quantity} / ${unit.label}`));
  }
  const above = (cluster: PageCluster): number | null => inUnit(aboveLowest(cluster));
  const bySpin = data.clusters.toSorted((a, b) => a.multiplicity - b.multiplicity);
  const spinCurves = hasSizes
    ? curvesOf(bySpin, axis, above, true)
    : [{ label: '', points: bySpin.map((cluster) => [cluster.multiplicity, above(cluster)] as const) }];
  showFigure(
    'spins',
    hasSpins
      ? plot(spinCurves, hasSizes ? xTitle : 'Multiplicity', `${quantity} above the lowest / ${unit.label}`)
      : undefined,
  );
}

function pictureOf(cluster: PageCluster): Child[] {
  const { sketch, pointGroup, multiplicity, name } = cluster;
  if (!sketch || !pointGroup) return [];
  const caption = [
    ...linkTo(cluster, ...species(cluster)),
    hasSpins ? `, 2S+1 = ${multiplicity}, ` : ', ',
    ...groupInHtml(pointGroup),
  ];
  return [html('figure', {}, drawSketch(sketch, name ?? ''), html('figcaption', {}, ...caption))];
}

document.title = `${data.name}: ${data.title}`;
show('title', ...formula(data.title), html('small', {}, data.name));
showFacts('facts', data.facts);
show('unit', ...data.energyUnits.map(({ label }) => html('option', {}, label)));
show('axis', ...data.units.map((unit) => html('option', {}, unit)));
show('size', ...data.rankings.map(([{ formula }]) => html('option', {}, formula)));
show('pictures', ...data.clusters.flatMap(pictureOf));
show('warnings', ...data.warnings.map((warning) => html('li', {}, warning)));
show('notes', ...data.notes.map((note) => html('p', {}, note)));
choice('quantity').value = data.rankedBy;
choice('size').selectedIndex = data.rankings.length - 1;
byId('axis-choice').hidden = data.units.length < 2;
byId('size-choice').hidden = data.rankings.length < 2;
byId('warnings-section').hidden = data.warnings.length === 0;
byId('fragments-section').hidden = data.fragments.length === 0;
for (const id of ['quantity', 'unit', 'axis', 'size']) byId(id).addEventListener('change', draw);
for (const button of document.querySelectorAll<HTMLElement>('[data-save]')) {
  const id = button.dataset.save ?? '';
  button.addEventListener('click', () => {
    save(
      `${data.name}_${id}.svg`,
      new XMLSerializer().serializeToString(byId(id).firstElementChild as Element),
      'image/svg+xml',
    );
  });
}
draw();
