import { Context } from '@temporalio/activity';
import { ApplicationFailure } from '@temporalio/common';
import { diskFullMessage, isDiskFull, isDiskFullError } from '../src/system/disk.js';
import type { Logger } from '../src/system/logger.js';

export interface Guard {
  readonly outputFolder: string;
  readonly logger: Logger;
  /** Ends the run with this error, and leaves its work unfinished. */
  readonly suspend: (error: unknown) => void;
}

/** The same functions, which need not be asynchronous. */
export type Implementations<Activities> = {
  [Name in keyof Activities]: Activities[Name] extends (...args: infer Args) => unknown
    ? (...args: Args) => unknown
    : never;
};

export function refuse(message: string): never {
  throw ApplicationFailure.nonRetryable(message, 'Refused');
}

/** For activities that keep a record. A full disk is waited out. Any other error would come again, so it ends the run. */
export function guardRecord<Activities>(
  activities: Implementations<Activities>,
  { outputFolder, logger, suspend }: Guard,
  checkCaller: () => void = () => undefined,
): Activities {
  let isWaitingForRoom = false;
  const guarded =
    (activity: (...args: never[]) => unknown) =>
    async (...args: never[]): Promise<unknown> => {
      if (!Context.current().info.isLocal) refuse('Only our own workflows may ask the record.');
      checkCaller();
      try {
        if (isDiskFull(outputFolder)) throw Object.assign(new Error('The disk is nearly full.'), { code: 'ENOSPC' });
        const result = await activity(...args);
        if (isWaitingForRoom) logger.warn('The disk has room again. Going on.');
        isWaitingForRoom = false;
        return result;
      } catch (error) {
        if (isDiskFullError(error)) {
          if (!isWaitingForRoom) logger.warn(diskFullMessage(outputFolder));
          isWaitingForRoom = true;
        } else if (!(error instanceof ApplicationFailure)) suspend(error);
        throw error;
      }
    };
  const entries = Object.entries<(...args: never[]) => unknown>(activities);
  return Object.fromEntries(entries.map(([name, activity]) => [name, guarded(activity)])) as Activities;
}
