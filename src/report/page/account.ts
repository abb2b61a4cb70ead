import type { FailureGroup, OperatorYield, PageData } from '../page-data.js';
import { plural } from '../wording.js';
import { byId, html, show, showFacts } from './dom.js';
import { formula } from './typeset.js';

/** The parts of the page that no choice of the reader's changes. */
export function showAccount(data: PageData): void {
  document.title = `${data.name}: ${data.formula}`;
  show('title', ...formula(data.formula), html('small', {}, `Search ${data.name}`));
  showFacts('facts', data.facts);
  byId('warnings').hidden = data.warnings.length === 0;
  show('warnings', ...data.warnings.map((warning) => html('li', {}, warning)));
  show('verdict', ...data.verdict.map((sentence) => html('li', {}, sentence)));
  const [{ screened }] = data.levels;
  show('operators', operatorTable(data.operators, screened));
  for (const note of document.querySelectorAll<HTMLElement>('.if-screened')) note.hidden = !screened;
  show('failures', ...(data.failures.length > 0 ? data.failures.map(failureDetails) : ['No candidate failed.']));
  show('methods', ...data.methods.map((paragraph) => html('p', {}, paragraph)));
  show('references', ...data.references.map((reference) => html('li', {}, reference)));
  showFacts('versions', data.versions);
  showFacts('changed-settings', data.changedSettings);
  showFacts('default-settings', data.defaultSettings);
}

type YieldColumn = readonly [heading: string, cell: (row: OperatorYield) => string | number];

const withShare = (part: number, whole: number): string =>
  whole === 0 ? String(part) : `${part} (${Math.round((100 * part) / whole)}%)`;

const TRIAL_COLUMNS: readonly YieldColumn[] = [
  ['Trials', ({ trials }) => trials],
  ['Gains', ({ gains, trials }) => withShare(gains, trials)],
];
const CANDIDATE_COLUMNS: readonly YieldColumn[] = [
  ['Candidates', ({ candidates }) => candidates],
  ['New minima', ({ newMinima, candidates }) => withShare(newMinima, candidates)],
  ['New bests', ({ newBests }) => newBests],
  ['Repeats', ({ repeats }) => repeats],
  ['Saddles', ({ saddles }) => saddles],
  ['Lost', ({ lost }) => lost],
];

function operatorTable(operators: readonly OperatorYield[], screened: boolean): HTMLElement {
  const columns = [...(screened ? TRIAL_COLUMNS : []), ...CANDIDATE_COLUMNS];
  const row = (tag: 'th' | 'td', first: string, cells: readonly (string | number)[]): HTMLElement =>
    html('tr', {}, html(tag, { class: 'text' }, first), ...cells.map((cell) => html(tag, {}, String(cell))));
  const head = row(
    'th',
    'Operator',
    columns.map(([heading]) => heading),
  );
  const rows = operators.map((each) =>
    row(
      'td',
      each.operator,
      columns.map(([, cell]) => cell(each)),
    ),
  );
  return html('table', {}, html('thead', {}, head), html('tbody', {}, ...rows));
}

function failureDetails({ cause, remedy, count, examples }: FailureGroup): HTMLElement {
  const items = examples.map(({ name, detail }) => html('li', {}, detail ? `${name}: ${detail}` : name));
  if (count > examples.length) items.push(html('li', {}, `and ${count - examples.length} more`));
  const summary = html('summary', {}, html('b', {}, `${cause}: ${plural(count, 'candidate')}.`), ` ${remedy}`);
  return html('details', {}, summary, html('ul', {}, ...items));
}
