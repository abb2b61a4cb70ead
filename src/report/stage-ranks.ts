// The data of the report's view of how the ranks moved between levels.
import type { Cut, StageResults } from '../search/results.js';
import { energyUnitsOf, inUnit, type EnergyUnit } from './energy-units.js';
import { rankedByOf } from './levels.js';
import type { RankColumn, RankEntry } from './page-data.js';
import { freeEnergyHartree, type RankedMember, type Ranking } from './ranking.js';

/** Of the search's many structures, this many beyond the cut are shown. */
const SHOWN_BEYOND_CUT = 3;

/** Which structures a cut takes, such as `the 5 lowest in G within 2.00 kcal/mol`. */
export function describeCut({ keep, windowHartree, rankedBy }: Cut, unit: EnergyUnit): string {
  const window = windowHartree === null ? '' : ` within ${inUnit(windowHartree, unit)} ${unit.label}`;
  if (keep) return `the ${keep === 1 ? '' : `${keep} `}lowest in ${rankedBy}${window}`;
  if (keep === 0) return `the lowest in ${rankedBy}`;
  return window ? `all${window} in ${rankedBy}` : 'all';
}

/** A level is ordered as the next stage's cut saw it, so that the cut is one line. */
function columnOf({ level, members }: Ranking, next: StageResults | undefined, isFirst: boolean): RankColumn {
  const orderedBy = next?.cut.rankedBy ?? rankedByOf(level);
  const valueOf = (member: RankedMember): number =>
    orderedBy === 'E'
      ? member.point.energyHartree
      : member.point.dissociated
        ? Infinity
        : (freeEnergyHartree(member) ?? Infinity);
  const handovers = new Map(next?.handovers.map((handover) => [handover.parent, handover]));
  const ordered = next
    ? members.filter(({ point }) => !handovers.has(point.name)).sort((a, b) => valueOf(a) - valueOf(b) || 0)
    : [...members];
  const byName = new Map(members.map((member) => [member.point.name, member]));
  for (const { parent, rank } of handovers.values()) {
    const member = byName.get(parent);
    if (member) ordered.splice(rank - 1, 0, member);
  }
  const lowest = ordered.reduce((least, member) => Math.min(least, valueOf(member)), Infinity);
  const reach = isFirst ? (next?.handovers.at(-1)?.rank ?? 0) + SHOWN_BEYOND_CUT : Infinity;
  const entries = ordered.slice(0, reach).map((member): RankEntry => {
    const { name } = member.point;
    const { outcome = null, members: children = [] } = handovers.get(name) ?? {};
    const above = valueOf(member) - lowest;
    return { name, aboveBestHartree: Number.isFinite(above) ? above : null, outcome, children };
  });
  const [unit] = energyUnitsOf(level.calculation);
  return {
    orderedBy,
    entries,
    cut: next
      ? {
          rule: describeCut(next.cut, unit),
          winnerRank: next.cut.winner?.rank ?? null,
          isWinnerAtEdge: next.cut.winner?.isAtEdge ?? false,
        }
      : null,
  };
}

/** A column for each level, or none where there is only the search. */
export function rankColumns(rankings: readonly Ranking[], stages: readonly StageResults[]): RankColumn[] {
  return stages.length === 0 ? [] : rankings.map((ranking, i) => columnOf(ranking, stages.at(i), i === 0));
}
