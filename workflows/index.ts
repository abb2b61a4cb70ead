export { calculation } from './calculation.js';
export { candidate, screening } from './candidate.js';
export { search } from './search.js';
export { series } from './series.js';
