import { toBuffer } from './decode.js';

const START = 'version https://git-lfs.github.com/spec/';

/** What git stores in place of a file that Git LFS holds. Any edit makes it unreadable. */
export function isLfsPointer(content: Uint8Array): boolean {
  return toBuffer(content).toString('latin1', 0, START.length) === START;
}
