import { runSeries } from '../app/run-series.js';
import { phaseLine, planLines, seriesEpilogue } from '../report/series/terminal.js';
import { pathFromHere } from '../report/terminal/epilogue.js';
import { describeFailedStart } from '../report/terminal/failed-jobs.js';
import { statusLinesOf } from '../report/terminal/narration.js';
import { progressLines } from '../report/terminal/progress-view.js';
import { progressOf } from '../search/progress.js';
import { isSingleFragment, searchesOf } from '../search/series/plan.js';
import type { SeriesInput } from '../search/series/read-series.js';
import { UserError } from '../system/errors.js';
import type { Attendance } from './attend.js';

/** Resolves to false where the series was suspended. */
export async function runSeriesOnScreen(series: SeriesInput, { options, screen }: Attendance): Promise<boolean> {
  screen.print(planLines(series.plan).join('\n'));
  const { results, failedJobs } = await runSeries({
    ...options,
    series,
    onOpened: ({ state }, searches) => {
      screen.print(`seed            ${state.header.seed}`);
      screen.showProgress(() => {
        const all = searchesOf(state.plan);
        const ended = all.filter(({ name }) => state.phaseOf(name) === 'finished');
        const bars = searches
          .openStates()
          .map((open) => `${progressLines(progressOf(open), true)[0]}  ${open.settings.name}`);
        return [`${ended.length} of ${all.length} searches have ended`, ...bars];
      });
    },
    onPhase: (name, phase, result) => {
      screen.print(phaseLine(name, phase, result?.results.summary));
      if (result?.failedJobs) options.logger.warn(`${name}: ${describeFailedStart(result.failedJobs)}`);
    },
    // The banners of several searches would mingle, so only their status lines are printed, which name their search.
    onEvent: (_, updates) => statusLinesOf(updates).forEach((line) => screen.print(line)),
  }).finally(() => screen.hideProgress());
  if (!results) return false;
  const hasMinimum = series.plan.clusters.some(
    (cluster) => !isSingleFragment(cluster) && results.searches.get(cluster.name)?.summary.best,
  );
  if (failedJobs && !hasMinimum) {
    const message = describeFailedStart(failedJobs);
    throw results.state.stopReason === 'jobs_failing' ? new UserError(message) : new Error(message);
  }
  screen.print(seriesEpilogue(results, (file) => pathFromHere(options.outputFolder, file)));
  return true;
}
