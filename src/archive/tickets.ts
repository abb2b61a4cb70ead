// What the record's keeper and the workers say to each other. Both are signed: see src/signing.ts.
import type { Step } from '../../workflows/contracts.js';
import type { RoundRequest, RoundResult } from '../genetics/round.js';
import type { Calculation, Failure, Job, JobResult } from '../programs/job.js';

export interface TicketBase {
  readonly searchId: string;
  /** The candidate or screening round. Its jobs share a parent folder. */
  readonly task: string;
  /** The job's folder within the task's, such as `Opt1`. */
  readonly step: string;
  readonly timeLimitSeconds: number | null;
}

export interface JobTicket extends TicketBase {
  readonly job: Job;
  /** The step whose restart files this one may use. */
  readonly previousStep: string | null;
}

export interface RoundTicket extends TicketBase {
  readonly request: RoundRequest;
  readonly calculation: Calculation;
  readonly seed: number;
  readonly streamLabel: string;
}

export type Ticket = JobTicket | RoundTicket;

export interface RoundOutcome {
  readonly round: RoundResult;
  readonly failure: Failure | null;
  readonly programSeconds: number;
}

export interface Receipt {
  readonly id: string;
  readonly home: string | null;
  readonly result: JobResult | RoundOutcome;
  /** The program's output: a file where the keeper's own process ran the job, else gzipped and in base 64. */
  readonly output: { readonly path: string } | { readonly packed: string } | null;
}

export function ticketId({ searchId, task, step }: Omit<TicketBase, 'timeLimitSeconds'>): string {
  return `${searchId}/${task}/${step}`;
}

export function stepOf(ticket: Ticket): Step {
  const kind = 'job' in ticket ? ticket.job.kind : 'Screen';
  return { name: ticket.task, kind, cycle: Number(ticket.step.slice(kind.length)) };
}

export function calculationIn(ticket: Ticket): Calculation {
  return 'job' in ticket ? ticket.job.calculation : ticket.calculation;
}
