import { html, type Child } from '../dom.js';
import { ABSENT, fixed, formula, groupInHtml } from '../typeset.js';
import type { Quantity } from '../../series/energetics.js';
import type { PageRow } from '../../series/page-data.js';

export interface Column<Row> {
  readonly heading: string;
  readonly cell: (row: Row) => Child[];
  readonly isText?: boolean;
}

export function species({ formula: text, charge }: PageRow): Child[] {
  // The name of an ion, such as Na+, shows its charge already.
  if (charge === 0 || /[+-]/.test(text)) return formula(text);
  return [
    ...formula(text),
    html('sup', {}, `${Math.abs(charge) > 1 ? Math.abs(charge) : ''}${charge > 0 ? '+' : '−'}`),
  ];
}

export function linkTo({ report }: PageRow, ...children: Child[]): Child[] {
  return report === null ? children : [html('a', { href: report }, ...children)];
}

export function tableOf<Row extends PageRow>(
  rows: readonly Row[],
  quantity: Quantity,
  more: readonly Column<Row>[],
): Child[] {
  const columns: Column<Row>[] = [
    { heading: 'Formula', cell: species, isText: true },
    { heading: '2S+1', cell: ({ multiplicity }) => [String(multiplicity)] },
    { heading: 'Structure', cell: (row) => linkTo(row, row.name ?? ABSENT), isText: true },
    { heading: 'Group', cell: ({ pointGroup }) => (pointGroup ? groupInHtml(pointGroup) : [ABSENT]), isText: true },
    { heading: `${quantity} / Eh`, cell: ({ totals }) => [fixed(totals[quantity], 6)] },
    ...more,
    { heading: '', cell: ({ marks }) => marks.map((mark) => html('mark', {}, mark)), isText: true },
  ];
  const classOf = ({ isText }: Column<Row>): Record<string, string> => (isText ? { class: 'text' } : {});
  return [
    html(
      'thead',
      {},
      html('tr', {}, ...columns.map((column) => html('th', { ...classOf(column), scope: 'col' }, column.heading))),
    ),
    html(
      'tbody',
      {},
      ...rows.map((row) =>
        html('tr', {}, ...columns.map((column) => html('td', classOf(column), ...column.cell(row)))),
      ),
    ),
  ];
}
