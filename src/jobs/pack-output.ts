import { open } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

const MOST_READ_BYTES = 16_000_000;

/** Compresses an output for the way through Temporal. One too long for that loses its middle, and says so there. */
export async function packOutput(path: string, mostCharacters: number): Promise<string> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const read = async (from: number, length: number): Promise<Buffer> =>
      (await file.read(Buffer.alloc(length), 0, length, from)).buffer;
    for (let half = MOST_READ_BYTES / 2; ; half = Math.floor(half / 2)) {
      const gap = Buffer.from(`\n[cluster-search left out ${size - 2 * half} bytes of this worker's output]\n`);
      const parts =
        size <= 2 * half ? [await read(0, size)] : [await read(0, half), gap, await read(size - half, half)];
      const packed = (await promisify(gzip)(Buffer.concat(parts))).toString('base64');
      if (packed.length <= mostCharacters || half === 0) return packed;
    }
  } finally {
    await file.close();
  }
}
