/** Where a run or a worker says things. */
export interface Voice {
  say(message: string): void;
  warn(message: string): void;
  /** For `-v 1` and up. */
  note(message: string): void;
  /** Only with `-d`. */
  readonly debug?: (message: string) => void;
}
