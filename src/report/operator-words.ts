// How a methods section names each operator. Stored searches may name operators that no longer run.

export const START_WORDS: Readonly<Record<string, string>> = {
  seed: 'supplied by the user',
  '1D': 'assembled at random along a line',
  '2D': 'assembled at random in a plane',
  '3D': 'assembled at random in space',
  symmetric: 'grown by packing in random point groups',
  compact: 'grown by packing without symmetry',
  fold: 'annealed in their torsions and poses on a model of hydrogen bonds and contacts',
};

export const SHAPE_WORDS: Readonly<Record<string, string>> = {
  chain: 'chains',
  ring: 'rings',
  sheet: 'sheets',
  tube: 'tubes',
  cage: 'cages',
  solid: 'filled polyhedra',
};

export const CHANGE_WORDS: Readonly<Record<string, string>> = {
  edge: 'moving an atom to an edge or a face',
  'stone-wales': 'Stone–Wales rotations of bonds',
  exchange: 'exchanging unlike atoms',
  resurface: 'annealing the surface over its vacant sites',
  migrate: 'moving weakly bound fragments',
  symmetrise: 'regrowing them about a near axis of symmetry',
  twist: 'twisting one part against the other',
  rattle: 'random displacements',
  turn: 'turning molecules',
  reverse: 'reversing rings of hydrogen bonds',
  rewire: 'annealing the network of hydrogen bonds',
  swap: 'exchanging unlike fragments',
  segregate: 'sorting the elements into core and shell',
  splice: 'cut and splice',
  torsion: 'turning torsions',
  pucker: 'puckering rings and inverting amines',
  dock: 'docking a molecule elsewhere',
  melt: 'annealing them again',
  flip: 'turning a hydroxyl to its other lone pair',
  proton: 'moving a proton',
};
