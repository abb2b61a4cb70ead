import type { PageMember } from '../page-data.js';
import { plural } from '../wording.js';
import { byId, html, show } from './dom.js';
import { rankingColumns, type RankingColumn } from './ranking-columns.js';
import type { View } from './view.js';

// As the style sheet sets them.
const ROW_PIXELS = 28;
const HEADING_PIXELS = 41;
const PAGE_ROWS = 15;
const SPARE_ROWS = 20;

const KEY_STEPS: Record<string, number | undefined> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -PAGE_ROWS,
  PageDown: PAGE_ROWS,
  Home: -Infinity,
  End: Infinity,
};
const COLLATOR = new Intl.Collator('en', { numeric: true });

/** Only the rows in sight are in the document, so the table is as quick with thousands of minima as with ten. */
export class RankingTable {
  private readonly table = byId<HTMLTableElement>('ranking');
  private readonly scroller = byId('scroller');
  private readonly find = byId<HTMLInputElement>('find');
  private columns: RankingColumn[] = [];
  private rows: PageMember[] = [];
  private order = { column: 0, descending: false };

  constructor(private view: View) {
    this.scroller.addEventListener('scroll', () => this.drawRows());
    this.find.addEventListener('input', () => this.arrange());
    this.table.addEventListener('keydown', (event) => this.step(event));
    this.drawHeadings();
  }

  update(view: View): void {
    const sameColumns = view.level === this.view.level && view.unit === this.view.unit;
    this.view = view;
    if (!sameColumns) this.drawHeadings();
    const index = this.rows.indexOf(view.selected);
    const { scrollTop, clientHeight } = this.scroller;
    const least = HEADING_PIXELS + (index + 1) * ROW_PIXELS - clientHeight;
    if (index >= 0) this.scroller.scrollTop = Math.min(index * ROW_PIXELS, Math.max(scrollTop, least));
    this.drawRows();
  }

  private step(event: KeyboardEvent): void {
    const step = KEY_STEPS[event.key];
    if (step === undefined || this.rows.length === 0) return;
    event.preventDefault();
    const index = this.rows.indexOf(this.view.selected) + step;
    this.view.select(this.rows[Math.max(0, Math.min(this.rows.length - 1, index))]);
  }

  private drawHeadings(): void {
    const { level, unit } = this.view;
    this.columns = rankingColumns(level, unit);
    const headings = this.columns.map(({ heading, subheading, widthPixels, text, largestFirst = false }, column) => {
      const button = html('button', { type: 'button' }, html('span', {}, heading), html('small', {}, subheading));
      button.addEventListener('click', () => {
        this.order = { column, descending: this.order.column === column ? !this.order.descending : largestFirst };
        this.arrange();
      });
      return html(
        'th',
        { scope: 'col', class: text ? 'text' : '', style: widthPixels ? `width: ${widthPixels}px` : '' },
        button,
      );
    });
    this.table.tHead?.replaceChildren(html('tr', { 'aria-rowindex': 1 }, ...headings));
    const basis = level.weightedBy === 'G' ? 'quasi-harmonic G' : 'E, as some minima lack their frequencies';
    show(
      'ranking-note',
      level.isSinglePoint ? 'Geometries, frequencies and thermal terms are those of the level after “//”. ' : '',
      level.rankedBy === 'G' ? 'The ranks go by free energy. ' : '',
      `Populations follow from ${basis}${level.totalUnit === 'ε' ? ', with ε taken as 1 Eh' : ''}; a chiral minimum counts twice. `,
      'Arrow keys move through the table; a heading sorts it.',
    );
    this.arrange();
  }

  private arrange(): void {
    const { members } = this.view.level;
    // The levels differ in their last column.
    if (this.order.column >= this.columns.length) this.order = { column: 0, descending: false };
    const { column, descending } = this.order;
    const { sortKey } = this.columns[column];
    const query = this.find.value.trim().toLowerCase();
    this.rows = members
      .filter(({ name, pointGroup, comment, marks }) =>
        [name, pointGroup, comment, ...marks].some((text) => text.toLowerCase().includes(query)),
      )
      .sort((a, b) => compare(sortKey(a), sortKey(b), descending ? -1 : 1));
    this.table.querySelectorAll('th').forEach((heading, i) => {
      heading.ariaSort = i !== column ? null : descending ? 'descending' : 'ascending';
    });
    this.table.ariaRowCount = String(this.rows.length + 1);
    show('shown', query ? `${this.rows.length} of ${plural(members.length, 'minimum', 'minima')}` : '');
    this.scroller.scrollTop = 0;
    this.drawRows();
  }

  private drawRows(): void {
    const top = Math.floor(this.scroller.scrollTop / ROW_PIXELS);
    const first = Math.max(0, top - SPARE_ROWS);
    const inSight = this.rows.slice(first, top + PAGE_ROWS + SPARE_ROWS);
    const spacer = (rows: number): HTMLElement =>
      html('tr', { 'aria-hidden': 'true', style: `height: ${rows * ROW_PIXELS}px` });
    this.table.tBodies[0].replaceChildren(
      spacer(first),
      ...inSight.map((member, i) => this.row(member, first + i)),
      spacer(this.rows.length - first - inSight.length),
    );
    this.table.setAttribute(
      'aria-activedescendant',
      inSight.includes(this.view.selected) ? `rank-${this.view.selected.rank}` : '',
    );
  }

  private row(member: PageMember, index: number): HTMLElement {
    const row = html(
      'tr',
      { id: `rank-${member.rank}`, 'aria-rowindex': index + 2, 'aria-selected': String(member === this.view.selected) },
      ...this.columns.map(({ cell, text }) =>
        html('td', text ? { class: 'text', title: member.name } : {}, ...cell(member)),
      ),
    );
    row.addEventListener('click', () => this.view.select(member));
    return row;
  }
}

/** What is absent comes last, in either direction. */
function compare(a: number | string | null, b: number | string | null, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return direction * (typeof a === 'number' && typeof b === 'number' ? a - b : COLLATOR.compare(String(a), String(b)));
}
