import type { PageCandidate, PageData } from '../page-data.js';
import { inUnit } from '../energy-units.js';
import { plural } from '../wording.js';
import { BLUE, dots, FAINT, figure, INK, line, MUTED, ORANGE, text, WIDTH } from './chart.js';
import { show } from './dom.js';
import { ABSENT, shortened, withMinus } from './typeset.js';
import { lowestEnergyOf, type View } from './view.js';

const SHOWN = 16;
/** The note is chosen by the number of rows. */
const NOTES = [
  'It comes from the library of an earlier run.',
  'None of the candidates is its parent.',
  'Oldest first; arcs join parents to their children.',
];
const ROW = 21;
const COLUMNS = { node: 74, name: 88, operator: 232, parents: 352, energy: WIDTH - 4 };

interface Ancestor extends PageCandidate {
  readonly order: number;
  readonly levelIndex: number;
}

let known: Map<string, Ancestor> | undefined;

function candidatesByName({ levels }: PageData): Map<string, Ancestor> {
  known ??= new Map(
    levels
      .flatMap(({ candidates }, levelIndex) => candidates.map((candidate) => ({ ...candidate, levelIndex })))
      .map((candidate, order) => [candidate.name, { ...candidate, order }]),
  );
  return known;
}

/** The structure itself, then its parents, then theirs. */
function ancestorsOf(name: string, candidates: Map<string, Ancestor>): Ancestor[] {
  const names = new Set([name]);
  for (const each of names) for (const parent of candidates.get(each)?.parents ?? []) names.add(parent);
  return [...names].flatMap((each) => candidates.get(each) ?? []);
}

export function drawAncestry({ data, unit, selected }: View): void {
  const ancestors = ancestorsOf(selected.firstName, candidatesByName(data));
  const rows = ancestors.slice(0, SHOWN).sort((a, b) => a.order - b.order);
  const yOf = (row: number): number => ROW * (row + 1.8);
  const rowOf = new Map(rows.map(({ name }, row) => [name, row]));
  const arcs = rows.flatMap(({ parents }, row) =>
    [...new Set(parents)].flatMap((parent) => {
      const from = rowOf.get(parent);
      if (from === undefined) return [];
      const bulge = COLUMNS.node - Math.min(92, 8 + 9 * (row - from));
      return `M${COLUMNS.node} ${yOf(from)}C${bulge} ${yOf(from)} ${bulge} ${yOf(row)} ${COLUMNS.node} ${yOf(row)}`;
    }),
  );
  const lines = rows.flatMap(({ name, operator, parents, outcome, energyHartree, levelIndex }, row) => {
    const lowest = lowestEnergyOf(data.levels[levelIndex]);
    const energy =
      energyHartree === null || lowest === Infinity ? ABSENT : withMinus(inUnit(energyHartree - lowest, unit));
    const last = name === selected.firstName;
    const baseline = yOf(row) + 4;
    return [
      dots([[COLUMNS.node, yOf(row)]], last ? ORANGE : outcome === 'viable' ? BLUE : FAINT, 8),
      text(COLUMNS.name, baseline, { 'font-weight': last ? 'bold' : 'normal' }, shortened(name, 20)),
      text(COLUMNS.operator, baseline, {}, outcome === 'saddle' ? `${operator} (saddle)` : operator),
      text(COLUMNS.parents, baseline, { fill: MUTED }, parents.map((parent) => shortened(parent, 13)).join(' × ')),
      text(COLUMNS.energy, baseline, { 'text-anchor': 'end' }, energy),
    ];
  });
  const bold = { 'font-weight': 'bold' };
  const heading = [
    text(COLUMNS.name, 15, bold, 'Candidate'),
    text(COLUMNS.operator, 15, bold, 'Operator'),
    text(COLUMNS.parents, 15, bold, 'Parents'),
    text(COLUMNS.energy, 15, { ...bold, 'text-anchor': 'end' }, `ΔE (${unit.label})`),
    line(`M${COLUMNS.node - 6} 22.5H${WIDTH}`, INK),
  ];
  const description = rows
    .map(({ name, operator, parents }) => `${name} by ${[operator, ...parents].join(', ')}`)
    .join('; ');
  show('ancestry-heading', `Ancestry of ${selected.name}`);
  show('ancestry', figure(description, [...heading, line(arcs.join(''), MUTED), ...lines], yOf(rows.length)));
  show(
    'ancestry-note',
    NOTES[Math.min(ancestors.length, 2)],
    selected.firstName === selected.name ? '' : ` This minimum was first found as ${selected.firstName}.`,
    ancestors.length > SHOWN ? ` Not shown: ${plural(ancestors.length - SHOWN, 'more distant ancestor')}.` : '',
  );
}
