import type { SeriesMemberStatus, SeriesStatusReport } from '../app/attach-series.js';
import type { StatusReport } from '../app/attach.js';
import { textTable, type Column } from '../report/text-table.js';
import { progressLines } from '../report/terminal/progress-view.js';
import { describeCompleteness } from '../report/verdict.js';
import { formatDuration } from '../report/wording.js';
import { searchOf } from './search-of.js';

function searchLines(status: StatusReport): string[] {
  const { state, builds, matings, completeness } = status;
  return [
    ...progressLines(status, state === 'running'),
    `Started:  ${builds.started} of ${builds.total} builds, ${matings.started} of ${matings.total} matings`,
    ...(completeness ? describeCompleteness(completeness) : []),
  ];
}

function seriesLines({ searches, done, total, paused, stopping, jobs, state }: SeriesStatusReport): string[] {
  const columns: Column<SeriesMemberStatus>[] = [
    { heading: 'Search', cell: ({ name }) => name, text: true },
    {
      heading: 'Phase',
      cell: ({ phase, status }) => (phase.endsWith('turn') ? `${phase}, ${status?.phase}` : phase),
      text: true,
    },
    { heading: 'Done', cell: ({ status }) => (status ? `${status.done}/${status.total}` : '') },
    { heading: 'Best', cell: ({ status }) => status?.best?.name ?? '', text: true },
    { heading: 'E/Eh', cell: ({ status }) => status?.best?.energy.toFixed(9) ?? '' },
  ];
  const running = jobs.map(({ name, job }) => `${name} ${job}`).join(', ');
  return [
    `${done} of ${total} searches have ended${stopping ? '; stopping' : paused ? '; paused' : ''}.`,
    ...textTable(columns, searches),
    ...(running ? [`${state === 'running' ? 'Running' : 'To redo'}: ${running}`] : []),
  ];
}

export async function status(file: string, { json = false } = {}): Promise<void> {
  const status = await searchOf(file).status();
  if (json) return console.log(JSON.stringify(status, null, 2));
  const { name, state, process: owner } = status;
  const where = owner ? ` as process ${owner.pid} on ${owner.host}` : '';
  const lines = [
    `${name} is ${state}${where}, after ${formatDuration(status.wall_seconds)}, with seed ${status.seed}.`,
    ...('searches' in status ? seriesLines(status) : searchLines(status)),
    ...(status.ui_url ? [`Watch it at ${status.ui_url}`] : []),
    ...(state === 'suspended' ? [`"cluster-search ${file}" goes on with it.`] : []),
  ];
  console.log(lines.join('\n'));
}
