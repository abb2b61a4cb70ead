import type { PageLevel, PageMember } from '../page-data.js';
import { inUnit, type EnergyUnit } from '../energy-units.js';
import { percentage } from '../wording.js';
import { html, type Child } from './dom.js';
import { ABSENT, fixed, groupInHtml } from './typeset.js';
import { comparableFreeEnergy, lowestOf } from './view.js';

export interface RankingColumn {
  readonly heading: string;
  readonly subheading: string;
  /** Unset, the column takes what the others leave. */
  readonly widthPixels?: number;
  readonly text?: boolean;
  readonly largestFirst?: boolean;
  readonly sortKey: (member: PageMember) => number | string | null;
  readonly cell: (member: PageMember) => Child[];
}

const VISITS: RankingColumn = {
  heading: 'Found',
  subheading: 'times',
  widthPixels: 68,
  largestFirst: true,
  sortKey: ({ visits }) => visits,
  cell: ({ visits }) => [String(visits)],
};

export function rankingColumns(
  { members, totalUnit, temperatureKelvin, screened, isSinglePoint }: PageLevel,
  unit: EnergyUnit,
): RankingColumn[] {
  const relative = (heading: string, valueOf: (member: PageMember) => number | null): RankingColumn => {
    const lowest = lowestOf(members.map(valueOf));
    const cell = (member: PageMember): Child[] => {
      const value = valueOf(member);
      return [value === null ? ABSENT : inUnit(value - lowest, unit)];
    };
    return { heading, subheading: unit.label, widthPixels: 74, sortKey: valueOf, cell };
  };
  return [
    {
      heading: '#',
      subheading: 'rank',
      widthPixels: 52,
      sortKey: ({ rank }) => rank,
      cell: ({ rank }) => [String(rank)],
    },
    {
      heading: 'Name',
      subheading: '\u00a0',
      text: true,
      sortKey: ({ name }) => name,
      cell: ({ name, marks }) => [
        html('span', { class: 'name' }, html('bdi', {}, name)),
        ...marks.map((mark) => html('mark', {}, mark)),
      ],
    },
    {
      heading: 'E',
      subheading: totalUnit,
      widthPixels: 108,
      sortKey: ({ energyHartree }) => energyHartree,
      cell: ({ energyHartree }) => [fixed(energyHartree, 6)],
    },
    relative('ΔE', ({ energyHartree }) => energyHartree),
    relative('ΔG', comparableFreeEnergy),
    {
      heading: 'Population',
      subheading: `${temperatureKelvin} K`,
      widthPixels: 120,
      largestFirst: true,
      sortKey: ({ fraction }) => fraction,
      cell: ({ fraction }) => [fraction === null ? ABSENT : shareBar(fraction)],
    },
    {
      heading: 'Group',
      subheading: '\u00a0',
      widthPixels: 68,
      largestFirst: true,
      sortKey: ({ symmetryNumber, chiral }) => symmetryNumber * (chiral ? 1 : 2),
      cell: ({ pointGroup }) => groupInHtml(pointGroup),
    },
    {
      heading: 'Lowest',
      subheading: 'cm⁻¹',
      widthPixels: 74,
      sortKey: ({ lowestFrequencyPerCm }) => lowestFrequencyPerCm,
      cell: ({ lowestFrequencyPerCm }) => [fixed(lowestFrequencyPerCm, 1)],
    },
    ...(screened || isSinglePoint ? [] : [VISITS]),
  ];
}

function shareBar(fraction: number): HTMLElement {
  return html('span', { class: 'share', style: `--share: ${(100 * fraction).toFixed(1)}%` }, percentage(fraction));
}
