import { serialOf } from '../../genetics/candidate.js';
import { inUnit } from '../energy-units.js';
import type { PageData, RankColumn, RankEntry } from '../page-data.js';
import { BLUE, dots, FAINT, figure, INK, legend, line, MUTED, ORANGE, text, WIDTH } from './chart.js';
import { byId, html, show, svg, type Child } from './dom.js';
import { ABSENT, shortened } from './typeset.js';
import type { View } from './view.js';

const TOP = 76;
const ROW = 20;
/** Rows move closer together where they would exceed this height, and lose their labels where those would overlap. */
const MOST_HEIGHT = 640;
const LEAST_LABELLED_ROW = 12;
const LABEL_WIDTH = 126;
const LEAST_PITCH = 200;
const DASHED = { 'stroke-dasharray': '4 3' };
const CUT = { 'stroke-dasharray': '7 3', 'stroke-width': 1.2 };
const CROSS = 'm-4 -4l8 8m0 -8l-8 8';

interface Grid {
  readonly left: (column: number) => number;
  readonly y: (column: number, row: number) => number;
  readonly isRoomy: (column: number) => boolean;
}

/** A structure with all that it came from and all that it led to, as the names at each level. */
function lineageOf(columns: readonly RankColumn[], column: number, name: string): Set<string>[] {
  const lineage = columns.map((_, i) => new Set(i === column ? [name] : []));
  for (let i = column - 1; i >= 0; i--) {
    for (const entry of columns[i].entries) {
      if (entry.children.some((child) => lineage[i + 1].has(child))) lineage[i].add(entry.name);
    }
  }
  for (let i = column; i < columns.length - 1; i++) {
    for (const entry of columns[i].entries) {
      if (lineage[i].has(entry.name)) for (const child of entry.children) lineage[i + 1].add(child);
    }
  }
  return lineage;
}

/** The lines from one level to the next. Those of the selected structure come last, and so lie on top. */
function links(columns: readonly RankColumn[], column: number, grid: Grid, lineage: readonly Set<string>[]): Child[] {
  const rowOf = new Map(columns[column + 1].entries.map(({ name }, row) => [name, row]));
  const [from, to] = [grid.left(column) + LABEL_WIDTH + 4, grid.left(column + 1) - 4];
  const middle = (from + to) / 2;
  const paths = (outcome: RankEntry['outcome'], isChosen: boolean): string =>
    columns[column].entries
      .flatMap((entry, row) => {
        if (entry.outcome !== outcome) return [];
        const y = grid.y(column, row);
        const isOfLineage = lineage[column].has(entry.name);
        if (entry.children.length === 0)
          return isOfLineage === isChosen ? `M${from} ${y}h18${outcome === 'lost' ? CROSS : ''}` : [];
        return entry.children
          .filter((child) => (isOfLineage && lineage[column + 1].has(child)) === isChosen)
          .map((child) => grid.y(column + 1, rowOf.get(child) ?? 0))
          .map((end) => `M${from} ${y}C${middle} ${y} ${middle} ${end} ${to} ${end}`);
      })
      .join('');
  const colours = { minimum: BLUE, merged: BLUE, lost: MUTED, waiting: FAINT } as const;
  return [false, true].flatMap((isChosen) =>
    (['waiting', 'lost', 'merged', 'minimum'] as const).map((outcome) =>
      line(paths(outcome, isChosen), isChosen ? ORANGE : colours[outcome], {
        class: outcome,
        'stroke-width': isChosen ? 2 : grid.isRoomy(column) ? 1.2 : 0.6,
        ...(outcome === 'merged' && DASHED),
      }),
    ),
  );
}

function columnParts(view: View, column: number, grid: Grid, chosen: ReadonlySet<string>): Child[] {
  const { data } = view;
  const { entries, orderedBy, cut } = data.ranks[column];
  const level = data.levels[column];
  const unit = level.units.find(({ label }) => label === view.unit.label) ?? level.units[0];
  const [left, right] = [grid.left(column), grid.left(column) + LABEL_WIDTH];
  const isRoomy = grid.isRoomy(column);
  let lastLabelY = -Infinity;
  const labels = entries.flatMap(({ name, aboveBestHartree, outcome }, row) => {
    if (!isRoomy && (!chosen.has(name) || grid.y(column, row) < lastLabelY + LEAST_LABELLED_ROW)) return [];
    lastLabelY = grid.y(column, row);
    const fill = chosen.has(name) ? ORANGE : cut && outcome === null ? MUTED : INK;
    const baseline = grid.y(column, row) + 4;
    const label = svg(
      'g',
      { class: 'pick', fill },
      svg('title', {}, name),
      text(left + 20, baseline, { 'text-anchor': 'end', 'font-weight': 'bold' }, String(row + 1)),
      text(left + 26, baseline, {}, name.length > 8 ? shortened(`…_${serialOf(name)}`, 8) : name),
      text(
        right,
        baseline,
        { 'text-anchor': 'end' },
        aboveBestHartree === null ? ABSENT : inUnit(aboveBestHartree, unit),
      ),
    );
    label.addEventListener('click', () => view.goTo(level, name));
    return label;
  });
  const marks = isRoomy
    ? []
    : entries.flatMap((_, row) => [left - 2, right + 2].map((x) => [x, grid.y(column, row)] as const));
  const cutRow = entries.findLastIndex(({ outcome }) => outcome !== null) + 1;
  const unseen = level.members.length - entries.length;
  return [
    text(left, TOP - 34, { 'font-weight': 'bold', 'font-size': 13 }, shortened(level.name, 18)),
    text(left, TOP - 19, { fill: MUTED }, `Δ${orderedBy} (${unit.label})`),
    dots(marks, MUTED, 2),
    ...labels,
    cut && cutRow < level.members.length
      ? line(`M${left - 2} ${grid.y(column, cutRow - 0.5)}H${right + 26}`, INK, { class: 'cut', ...CUT })
      : '',
    unseen > 0
      ? text(left + 26, grid.y(column, entries.length - 1) + ROW + 2, { fill: MUTED }, `and ${unseen} more`)
      : '',
  ];
}

export function drawStageRanks(view: View): void {
  const { ranks: columns, levels } = view.data;
  if (columns.length === 0) return;
  const rowHeights = columns.map(({ entries }) => Math.min(ROW, MOST_HEIGHT / entries.length));
  const width = Math.max(WIDTH, LABEL_WIDTH + 16 + LEAST_PITCH * (columns.length - 1));
  const pitch = (width - LABEL_WIDTH - 16) / (columns.length - 1);
  const grid: Grid = {
    left: (column) => 8 + column * pitch,
    y: (column, row) => Math.round(10 * (TOP + row * rowHeights[column])) / 10,
    isRoomy: (column) => rowHeights[column] >= LEAST_LABELLED_ROW,
  };
  const bottom = Math.max(TOP, ...columns.map(({ entries }, column) => grid.y(column, entries.length - 1)));
  const lineage = lineageOf(columns, levels.indexOf(view.level), view.selected.name);
  const parts = [
    ...legend([
      [line('M-10 0H8', BLUE, { 'stroke-width': 1.2 }), 'led to'],
      [line('M-10 0H8', BLUE, { 'stroke-width': 1.2, ...DASHED }), 'merged with'],
      [line(`M-10 0h12${CROSS}`, MUTED), 'lost'],
      [line('M-10 0H8', INK, CUT), 'cut'],
      [line('M-10 0H8', ORANGE, { 'stroke-width': 2 }), 'selected'],
    ]),
    ...columns.slice(0, -1).flatMap((_, column) => links(columns, column, grid, lineage)),
    ...columns.flatMap((_, column) => columnParts(view, column, grid, lineage[column])),
  ];
  const chart = figure('The rank of each structure at each level', parts, bottom + ROW + 10, width);
  chart.style.maxWidth = `${1.05 * width}px`;
  show('ranks', chart);
}

/** The table of the stages, which also gives the figure's counts to a reader who cannot see it. */
export function showStages({ ranks, levels }: PageData): void {
  for (const id of ['ranks-section', 'stages-section']) {
    byId(id).hidden = ranks.length === 0;
    byId(id).classList.toggle('wide', ranks.length > 3);
  }
  const rows = ranks.slice(0, -1).map(({ entries, cut }, i) => {
    const count = (...outcomes: RankEntry['outcome'][]): number =>
      entries.filter(({ outcome }) => outcomes.includes(outcome)).length;
    const { name, title } = levels[i + 1];
    const waiting = count('waiting') > 0 ? `; ${count('waiting')} not yet calculated` : '';
    return html(
      'tr',
      {},
      html(
        'td',
        { class: 'text' },
        html('b', {}, name),
        ` ${title}`,
        html('small', {}, `Takes ${cut?.rule}${waiting}`),
      ),
      html('td', {}, `${entries.length - count(null)} of ${levels[i].members.length}`),
      html('td', {}, String(count('merged'))),
      html('td', {}, String(count('lost'))),
      html('td', {}, String(cut?.winnerRank ?? ABSENT), cut?.isWinnerAtEdge ? html('mark', {}, 'edge') : ''),
    );
  });
  show('stage-rows', ...rows);
}
