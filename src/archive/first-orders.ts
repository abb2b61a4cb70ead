import { isPhaseOver, mayLaunch, nextOrder, nextSerial } from '../../workflows/schedule.js';
import type { Keeper } from './keeper.js';
import type { Ledger } from './ledger.js';
import { searchStateOf } from './standing.js';

/**
 * Fills the orders that a new search's workflow is certain to begin with, so that their jobs run while Temporal's
 * server starts. The workflow then finds them in the record, as it would after a lost database.
 */
export async function fillFirstOrders(ledger: Ledger, keeper: Keeper): Promise<void> {
  // One slot stays free, since the start needs a core too.
  while (ledger.orders.length < ledger.slots - 1) {
    const recorded = searchStateOf(ledger);
    const state = { ...recorded, waiting: [], inFlight: recorded.waiting };
    const order = nextOrder(state);
    if (state.phase === 'seeds' && isPhaseOver(state)) await keeper.enterPhase('builds', null);
    else if (order !== undefined && mayLaunch(state)) await keeper.fillOrder(nextSerial(state), order);
    else return;
  }
}
