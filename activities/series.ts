import { Context } from '@temporalio/activity';
import type { SeriesActivities } from '../workflows/activities.js';
import { guardRecord, refuse, type Guard, type Implementations } from './guard.js';

/** Anyone who reaches Temporal can start our workflows, so these answer the series' own workflow alone. */
export function seriesActivities(
  workflowId: string,
  guard: Guard,
  activities: Implementations<SeriesActivities>,
): SeriesActivities {
  return guardRecord<SeriesActivities>(activities, guard, () => {
    const caller = Context.current().info.workflowExecution?.workflowId;
    if (caller !== workflowId) refuse(`${caller} is not the workflow of this series.`);
  });
}
