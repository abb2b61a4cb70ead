import { stringify } from 'csv-stringify/sync';
import { ELEMENTS } from '../chemistry/elements.js';
import { atomicNumbersOf } from '../chemistry/prototype.js';
import { EV_PER_HARTREE, KCAL_MOL_PER_HARTREE } from '../chemistry/units.js';
import { spreadsheetText } from '../formats/csv.js';
import { formatExtendedXyz } from '../formats/extended-xyz.js';
import {
  enthalpyHartree,
  freeEnergyHartree,
  lowestEnergyHartree,
  lowestFreeEnergyHartree,
  marksOf,
  type RankedMember,
  type Ranking,
} from './ranking.js';

/** A row for each member. A cell is empty where its value is unknown. */
export function thermoCsv({ members, temperatureKelvin, weightedBy }: Ranking): string {
  const [lowestE, lowestG] = [lowestEnergyHartree(members), lowestFreeEnergyHartree(members)];
  const above = (hartree: number | null, lowest: number): string | undefined =>
    hartree === null ? undefined : ((hartree - lowest) * KCAL_MOL_PER_HARTREE).toFixed(6);
  const columns: Record<string, (member: RankedMember) => string | number | undefined> = {
    name: ({ point }) => spreadsheetText(point.name),
    point_group: ({ symmetry }) => symmetry.symbol,
    symmetry_number: ({ symmetry }) => symmetry.symmetryNumber,
    'E/Eh': ({ point }) => point.energyHartree.toFixed(9),
    'ZPE/Eh': ({ thermal }) => thermal?.zeroPointHartree.toFixed(9),
    'H/Eh': (member) => enthalpyHartree(member)?.toFixed(9),
    'G/Eh': (member) => freeEnergyHartree(member)?.toFixed(9),
    'dE/(kcal/mol)': ({ point }) => above(point.energyHartree, lowestE),
    'dG/(kcal/mol)': (member) => above(member.point.dissociated ? null : freeEnergyHartree(member), lowestG),
    'T/K': () => temperatureKelvin,
    degeneracy: ({ degeneracy }) => degeneracy,
    population: ({ fraction }) => fraction?.toPrecision(6),
    weighted_by: () => weightedBy,
    marks: ({ point }) => marksOf(point).join(' '),
    comment: ({ point }) => spreadsheetText(point.comment),
  };
  return stringify([
    Object.keys(columns),
    ...members.map((member) => Object.values(columns).map((cell) => cell(member))),
  ]);
}

/** The values are in ASE's units. Its own `free_energy` means an electronic quantity, so G goes by another name. */
export function* extendedXyzFrames({ level, members, temperatureKelvin }: Ranking): Generator<string> {
  const { prototype, charge, multiplicity } = level.calculation;
  // An input may give an element a name of its own, which ASE would not know.
  const symbols = atomicNumbersOf(prototype).map((number) => ELEMENTS[number - 1]?.symbol ?? 'X');
  const inEv = (hartree: number | null): number | null => hartree && Number((hartree * EV_PER_HARTREE).toFixed(8));
  for (const member of members) {
    const { point, symmetry, thermal, fraction } = member;
    yield formatExtendedXyz(
      point.atoms.map((atom, i) => ({ ...atom, element: symbols[i] })),
      {
        name: point.name,
        energy: inEv(point.energyHartree),
        zero_point_energy: inEv(thermal?.zeroPointHartree ?? null),
        enthalpy: inEv(enthalpyHartree(member)),
        gibbs_energy: inEv(freeEnergyHartree(member)),
        temperature: temperatureKelvin,
        population: fraction && Number(fraction.toPrecision(6)),
        point_group: symmetry.symbol,
        symmetry_number: symmetry.symmetryNumber,
        lowest_frequency: point.lowestFrequencyPerCm,
        total_charge: charge,
        multiplicity,
        reacted: point.reacted,
        dissociated: point.dissociated,
        comment: point.comment || null,
      },
    );
  }
}
