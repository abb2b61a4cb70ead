// The report's script uses this too, so that its figures and the CSV files agree.

/** The real vibrations of a structure, unscaled. */
export interface IrLines {
  readonly frequenciesPerCm: readonly number[];
  readonly intensitiesKmPerMol: readonly number[];
}

export interface LineShape {
  readonly scale: number;
  /** The full width at half the height. */
  readonly widthPerCm: number;
}

export interface Isomer {
  readonly name: string;
  /** Its Boltzmann population, which a dissociated structure lacks. */
  readonly fraction: number | null;
  readonly lines: IrLines;
}

/** At this many widths from its centre a Gaussian has fallen to 10⁻¹¹ of its height. */
export const REACH_WIDTHS = 3;
const GAUSSIAN_EXPONENT = 4 * Math.LN2;

/** The index of the first of some ascending values that is not below the wanted one. */
export function firstFrom(ascending: readonly number[], wanted: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The spectrum at ascending wavenumbers, in km/mol per cm⁻¹: each line is a Gaussian whose area is its intensity. */
export function curveOf(
  lines: IrLines,
  { scale, widthPerCm }: LineShape,
  wavenumbersPerCm: readonly number[],
): number[] {
  const curve = Array<number>(wavenumbersPerCm.length).fill(0);
  const heightPerArea = Math.sqrt(GAUSSIAN_EXPONENT / Math.PI) / widthPerCm;
  lines.frequenciesPerCm.forEach((frequency, line) => {
    const [centre, reach] = [scale * frequency, REACH_WIDTHS * widthPerCm];
    const height = heightPerArea * lines.intensitiesKmPerMol[line];
    for (let i = firstFrom(wavenumbersPerCm, centre - reach); wavenumbersPerCm[i] <= centre + reach; i++) {
      curve[i] += height * Math.exp(-GAUSSIAN_EXPONENT * ((wavenumbersPerCm[i] - centre) / widthPerCm) ** 2);
    }
  });
  return curve;
}

/** The share of the whole population that these isomers hold. */
export function populationOf(isomers: readonly Isomer[]): number {
  return isomers.reduce((total, { fraction }) => total + (fraction ?? 0), 0);
}

/** The lines of all isomers, each weighted by its share of their population. */
export function boltzmannLines(isomers: readonly Isomer[]): IrLines {
  const total = populationOf(isomers);
  const present = isomers.filter(({ fraction }) => (fraction ?? 0) > 0);
  return {
    frequenciesPerCm: present.flatMap(({ lines }) => lines.frequenciesPerCm),
    intensitiesKmPerMol: present.flatMap(({ lines, fraction }) =>
      lines.intensitiesKmPerMol.map((intensity) => (intensity * (fraction ?? 0)) / total),
    ),
  };
}

/** Where the last band of any isomer has died away. */
export function endPerCm(isomers: readonly Isomer[], { scale, widthPerCm }: LineShape): number {
  const highest = isomers.reduce((most, { lines }) => Math.max(most, lines.frequenciesPerCm.at(-1) ?? 0), 0);
  return scale * highest + REACH_WIDTHS * widthPerCm;
}

/** Even steps from one wavenumber to another, both included, of at most the given size. */
export function evenSteps(fromPerCm: number, toPerCm: number, mostPerCm: number): number[] {
  const count = Math.max(1, Math.ceil((toPerCm - fromPerCm) / mostPerCm - 1e-9));
  return Array.from({ length: count + 1 }, (_, i) => fromPerCm + ((toPerCm - fromPerCm) * i) / count);
}
