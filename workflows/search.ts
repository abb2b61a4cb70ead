import {
  CancellationScope,
  condition,
  continueAsNew,
  log,
  setCurrentDetails,
  setDefaultSignalHandler,
  setHandler,
  defineSignal,
  workflowInfo,
} from '@temporalio/workflow';
import { keeping } from './activity-options.js';
import { Children, type EndedChild } from './children.js';
import { PHASES, type SearchInput, type SearchState, type StopReason } from './contracts.js';
import { describeSearch } from './details.js';
import { endReason, haltReason, isPhaseOver, laterStanding, mayLaunch, nextOrder, nextSerial } from './schedule.js';
import { REFRESH_SIGNAL, SIGNAL_INPUTS, SIGNAL_NAMES, steer } from './signals.js';

/** Keeps `parallel` children at work, through seeds, builds, matings and refinement, until a reason to stop holds. */
export async function search(input: SearchInput): Promise<StopReason> {
  const { state } = input;
  const mailbox = listen(state);
  // Cancelling the search is taken as `stop --now`, and the record must still be closed.
  return CancellationScope.nonCancellable(async () => {
    const children = new Children(input);
    for (const task of state.inFlight) children.watch(task);
    const isFull = (): boolean => children.started >= input.childrenPerRun || workflowInfo().continueAsNewSuggested;
    const mayRenew = (): boolean => isFull() && children.unconfirmed === 0;
    const mayStart = (): boolean => !isFull() && mayLaunch(state);

    for (;;) {
      setCurrentDetails(describeSearch(state, mailbox.warning));
      if (state.steering.stop === 'now' || state.standing.jobsFailing) {
        for (const task of state.inFlight) children.cancel(task);
      }
      await condition(
        () => mailbox.unread || children.ended.length > 0 || isPhaseOver(state) || mayRenew() || mayStart(),
      );
      if (mailbox.unread) {
        mailbox.unread = false;
        const { plan, standing } = await keeping('Read the plan').synchronise(state.steering);
        state.plan = plan;
        state.standing = standing;
      } else if (children.ended.length > 0) {
        for (const child of children.ended.splice(0)) await takeReport(state, child);
      } else if (isPhaseOver(state)) {
        const stopReason = await advance(state);
        if (stopReason !== null) return stopReason;
      } else if (mayRenew()) await continueAsNew<typeof search>(input);
      else if (mayStart()) await launch(state, children);
    }
  });
}

function listen(state: SearchState): { unread: boolean; warning?: string } {
  const mailbox: { unread: boolean; warning?: string } = { unread: true };
  const warn = (warning: string): void => {
    log.warn(warning);
    Object.assign(mailbox, { unread: true, warning });
  };
  for (const signal of SIGNAL_NAMES) {
    setHandler(
      defineSignal<unknown[]>(signal),
      (...inputs) => {
        const steering = steer(state.steering, signal, inputs);
        if (!steering) warn(`Ignored a malformed ${signal} signal. It takes ${SIGNAL_INPUTS[signal]}.`);
        else if (state.phase === 'refine' && signal.startsWith('add')) warn(`Ignored ${signal}: the matings are over.`);
        else {
          state.steering = steering;
          mailbox.unread = true;
        }
      },
      { description: `Takes ${SIGNAL_INPUTS[signal]}.` },
    );
  }
  setHandler(defineSignal(REFRESH_SIGNAL), () => void (mailbox.unread = true), { description: 'Internal.' });
  setDefaultSignalHandler(() => warn(`Ignored an unknown signal. The signals are ${SIGNAL_NAMES.join(', ')}.`));
  CancellationScope.current().cancelRequested.catch(() => {
    state.steering = { ...state.steering, stop: 'now' };
    mailbox.unread = true;
  });
  return mailbox;
}

async function launch(state: SearchState, children: Children): Promise<void> {
  let task = state.waiting.shift() ?? null;
  const order = nextOrder(state);
  if (task === null && order !== undefined) {
    const filled = await keeping(`Next: ${order}`).fillOrder(nextSerial(state), order);
    state.made = { ...state.made, [filled.order]: state.made[filled.order] + 1 };
    state.standing = laterStanding(state.standing, filled.standing);
    task = filled.task;
  }
  if (task === null) return;
  state.inFlight.push(task);
  children.start(task);
}

async function takeReport(state: SearchState, { task, end }: EndedChild): Promise<void> {
  state.inFlight = state.inFlight.filter(({ name }) => name !== task.name);
  if (end === 'unknown') {
    state.waiting.unshift(task);
    return;
  }
  const report = typeof end === 'string' ? await keeping('Record the outcome').concludeTask(task.name, end) : end;
  state.standing = laterStanding(state.standing, report.standing);
  state.waiting.unshift(...report.next);
}

/** Moves on from a phase that has nothing left to do. Returns the reason once the search has ended. */
async function advance(state: SearchState): Promise<StopReason | null> {
  const halt = haltReason(state);
  if (state.phase === 'refine') {
    const stopReason = halt ?? state.stopReason ?? 'matings';
    await keeping('Close the record').endSearch(stopReason);
    return stopReason;
  }
  if (state.phase === 'matings') state.stopReason = endReason(state);
  state.waiting = [];
  state.phase = PHASES[PHASES.indexOf(state.phase) + 1];
  state.plan = await keeping(`Begin ${state.phase}`).enterPhase(state.phase, state.stopReason);
  return null;
}
