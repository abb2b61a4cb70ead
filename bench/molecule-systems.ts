export interface MoleculeSystem {
  /** As it is typed after `init`. */
  readonly typed: string;
  /** The lowest energy known on GFN2, from earlier searches and from published structures. */
  readonly lowestKnownHartree?: number;
  /** Too large for a run of CREST beside ours. */
  readonly isLarge?: boolean;
  readonly keywords?: readonly string[];
}

export const MOLECULE_SYSTEMS: Readonly<Record<string, MoleculeSystem>> = {
  serine: { typed: 'N[C@@H](CO)C(=O)O' },
  'oxolanyl-methanol': { typed: 'OC[C@H]1CCCO1' },
  'glycine-3H2O': { typed: 'NCC(=O)O 1 H2O 3', lowestKnownHartree: -33.135616 },
  'butanediol-2H2O': { typed: 'OCCCCO 1 H2O 2', lowestKnownHartree: -31.95771 },
  '8MeOH': { typed: 'methanol 8', lowestKnownHartree: -65.904527, isLarge: true },
  '3H2SO4-3NH3': { typed: 'H2SO4 3 NH3 3', lowestKnownHartree: -75.159977, isLarge: true, keywords: ['tautomers 1'] },
  '4butan-2-ol': { typed: 'CC[C@H](O)C 4', lowestKnownHartree: -70.961997, isLarge: true },
};
