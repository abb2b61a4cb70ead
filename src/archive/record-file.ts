// The record as a file: one JSON event a line, only ever appended to.
import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { writeAtomically } from '../system/files.js';

/** An event of a search or of a series. */
interface TimedEvent {
  readonly type: string;
  readonly seconds: number;
}

const NEWLINE = 0x0a;
const READ_BYTES = 1 << 20;

/** The whole lines after the first `fromBytes`, each with its line break. */
export function* linesOf(path: string, fromBytes = 0): Generator<Buffer> {
  const descriptor = openSync(path, 'r');
  try {
    let rest = Buffer.alloc(0);
    const chunk = Buffer.allocUnsafe(READ_BYTES);
    for (let at = fromBytes, size; (size = readSync(descriptor, chunk, 0, READ_BYTES, at)) > 0; at += size) {
      rest = Buffer.concat([rest, chunk.subarray(0, size)]);
      for (let end; (end = rest.indexOf(NEWLINE)) >= 0; rest = rest.subarray(end + 1)) yield rest.subarray(0, end + 1);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Undefined for a line that is not JSON. */
export function parseLine(line: Buffer): object | undefined {
  try {
    return (JSON.parse(line.toString()) as object | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export function createRecord<Event extends TimedEvent>(path: string, events: Iterable<Event>): void {
  writeAtomically(
    path,
    (function* (): Generator<string> {
      for (const event of events) yield `${JSON.stringify(event)}\n`;
    })(),
  );
}

/** Appends after the first `bytes` of a record. An event is on the disk, whole, before anything follows from it. */
export class RecordWriter {
  private readonly descriptor: number;

  constructor(
    path: string,
    private bytes: number,
  ) {
    this.descriptor = openSync(path, 'r+');
    ftruncateSync(this.descriptor, bytes);
  }

  append(event: TimedEvent): void {
    if (fstatSync(this.descriptor).size !== this.bytes) throw new Error('Another process has written to the record.');
    const line = Buffer.from(`${JSON.stringify(event)}\n`);
    try {
      for (let done = 0; done < line.length;) {
        done += writeSync(this.descriptor, line, done, line.length - done, this.bytes + done);
      }
      fdatasyncSync(this.descriptor);
    } catch (error) {
      ftruncateSync(this.descriptor, this.bytes);
      throw error;
    }
    this.bytes += line.length;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
