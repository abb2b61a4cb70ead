export { attachSearch, startSearch, type RunningSearch, type StartOptions } from './app/api.js';
export { attachSeries, startSeries, type RunningSeries } from './app/api.js';
export type { SeriesHandle, SeriesStatusReport as SeriesStatus } from './app/attach-series.js';
export type { SeriesSummary } from './search/series/results.js';
export type { SearchHandle, StatusReport as SearchStatus } from './app/attach.js';
export type { SignalName } from './search/steering.js';
export type { FinishedCandidate, LevelResults, SearchResults, StageResults, Summary } from './search/results.js';

export { readLibrary, type LibraryFrame } from './formats/xyz.js';
export { writeLibrary } from './archive/libraries.js';
export type { Entry, StationaryPoint } from './genetics/candidate.js';
export type { Atom, Structure } from './chemistry/geometry.js';

export { registerAdapter } from './programs/registry.js';
export type { Adapter, Environment, Launch, RestartFile } from './programs/adapter.js';
export { EMPTY_READING, type Calculation, type Failure, type Job, type JobKind, type Reading } from './programs/job.js';

export { InputError, UserError, type Problem } from './system/errors.js';
