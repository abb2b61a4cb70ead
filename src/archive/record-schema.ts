// What a line of the record must hold for the state to be folded from it. Further fields are let through.
import { z } from 'zod';
import { GROWING_LIBRARIES } from '../search/library-updates.js';
import { ORDERS, PHASES, STOP_REASONS } from '../search/schedule.js';
import { VERDICTS } from '../search/tasks.js';

const [text, number, count] = [z.string(), z.number(), z.int().min(0)];
const atoms = z.array(z.object({ element: text, x: number, y: number, z: number }));
const cost = {
  minimisations: count,
  gradients: count,
  programGradients: count,
  hessians: count,
  programSeconds: number,
};
const step = { name: text, kind: z.enum(['Opt', 'Freq', 'ReOpt', 'SinglePoint', 'Screen']), cycle: count };
const failure = z.object({ cause: text, detail: text }).nullish();
const candidate = z.object({ name: text, stage: text, atoms, operator: text, parents: z.array(text), comment: text });
const calculation = z.object({ program: text, method: text, charge: z.int(), multiplicity: count });
const setup = z.object({
  settings: z.object({ name: text }),
  prototype: z.array(z.object({ count })),
  stages: z.array(z.object({ name: text, keep: count.nullable(), calculation })).min(1),
  screening: calculation.nullable(),
});
const stopReason = z.enum(STOP_REASONS);
export const event = (type: string, fields: z.ZodRawShape = {}): z.ZodObject =>
  z.object({ type: z.literal(type), seconds: number, ...fields });

export const EVENT_SCHEMA = z.discriminatedUnion('type', [
  event('search', { id: text, seed: count, setup }),
  event('stage', { stage: text, firstNumber: count }),
  event('inherited', {
    stage: text,
    library: z.enum([...GROWING_LIBRARIES, 'population']),
    entry: z.object({ name: text, atoms, energyHartree: number.nullable() }),
  }),
  event('seeds', { key: text, seeds: z.array(z.object({ atoms, comment: text })) }),
  event('run', {
    setup,
    slots: count,
    cores: count.optional(),
    reopening: z.object({ again: z.array(z.object({ stage: text, parent: text })) }).optional(),
  }),
  event('steering', {
    steering: z.object({
      added: z.record(z.enum(ORDERS), count),
      paused: z.boolean(),
      stop: z.enum(['soon', 'now']).nullable(),
    }),
  }),
  event('phase', { phase: z.enum(PHASES), stopReason: stopReason.nullable() }),
  event('order', { serial: count, order: z.enum(ORDERS), candidate: candidate.optional() }),
  event('retried', { retries: z.array(z.object({ serial: count, candidate })) }),
  event('issued', step),
  event('job', {
    ...{ ...step, ...cost, failure },
    verdict: z.enum(VERDICTS),
    atoms: atoms.optional(),
    energyHartree: number.optional(),
    frequenciesPerCm: z.array(number).optional(),
    irIntensitiesKmPerMol: z.array(number).optional(),
  }),
  event('screened', {
    ...cost,
    name: text,
    failure,
    result: z.object({ found: z.array(z.object({ energyHartree: number })) }),
  }),
  event('finished', {
    name: text,
    outcome: z.enum(['viable', 'duplicate', 'saddle', 'aborted', 'failed', 'cancelled', 'unverified', 'screened']),
    next: z.array(candidate),
    discards: z.array(z.object({ name: text, twin: text.nullable() })),
  }),
  event('ended', { stopReason }),
  ...['ready', 'suspended', 'published'].map((type) => event(type, {})),
]);
