import type { Entry, Start, StationaryPoint, UnverifiedStructure } from '../genetics/candidate.js';
import { isDuplicate, TwinIndex, type Comparable } from '../genetics/population.js';
import { Descent } from './descent.js';
import type { Settings } from './input/keywords.js';
import type { FinishedCandidate } from './results.js';

/** Two optimisations of one stationary point end about this far apart. */
const NOISE_HARTREE = 1e-6;

export function isMinimum({ lowestFrequencyPerCm }: Pick<Entry, 'lowestFrequencyPerCm'>, settings: Settings): boolean {
  return lowestFrequencyPerCm === null || lowestFrequencyPerCm > settings.nfreq_cutoff;
}

/** The classic strategy ranks a structure that has fallen apart, as cluster 1.2 did. */
export function mayBeRanked({ dissociated }: StationaryPoint, settings: Settings): boolean {
  return !dissociated || settings.strategy === 'classic';
}

/** What is known at the level of theory of one stage. */
export class StageState {
  /** Lowest first. */
  population: StationaryPoint[] = [];
  readonly viable: StationaryPoint[] = [];
  readonly unverified: UnverifiedStructure[] = [];
  readonly candidates: FinishedCandidate[] = [];
  readonly starts: Start[] = [];
  readonly descent = new Descent();
  programVersion: string | null = null;
  nextNumber: number;
  private readonly converged: TwinIndex<StationaryPoint | UnverifiedStructure>;

  constructor(
    private readonly settings: Settings,
    readonly firstNumber: number,
  ) {
    this.nextNumber = firstNumber;
    this.converged = new TwinIndex(settings);
  }

  addConverged(point: StationaryPoint): void {
    this.converged.add(point, !isMinimum(point, this.settings));
  }

  addUnverified(structure: UnverifiedStructure): void {
    this.unverified.push(structure);
    this.converged.add(structure, true);
  }

  addMember(member: StationaryPoint): void {
    const place = this.population.findLastIndex((known) => known.energyHartree <= member.energyHartree) + 1;
    this.population.splice(place, 0, member);
  }

  /** The known structure that a converged geometry repeats, in the library that `duplicate` names. */
  twinOf(structure: Comparable): Entry | undefined {
    if (this.settings.duplicate === 0) return undefined;
    if (this.settings.duplicate === 1)
      return this.population.find((member) => isDuplicate(structure, member, this.settings));
    const twin = this.converged.twinOf(structure);
    // On a flat surface a minimum looks just like the saddle point beside it, and only its frequencies tell.
    const isBelowSaddle =
      twin && !isMinimum(twin, this.settings) && structure.energyHartree < twin.energyHartree - NOISE_HARTREE;
    return isBelowSaddle ? undefined : twin;
  }
}
