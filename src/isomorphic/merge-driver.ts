import { mergeFile } from '../engine/index.js';
import { toBuffer } from '../system/text/decode.js';

/** What isomorphic-git gives a merge driver. Each list is base, ours, theirs. */
export interface DriverInput {
  branches: string[];
  contents: string[];
  /** Only the file's base name. */
  path: string;
}

export interface DriverResult {
  cleanMerge: boolean;
  mergedText: string;
}

/** The merge engine as isomorphic-git's `mergeDriver`. It applies no path rule, since it is not told the path. */
export async function mergeDriver({ branches, contents, path }: DriverInput): Promise<DriverResult> {
  const [base = '', ours = '', theirs = ''] = contents;
  // isomorphic-git has decoded the files as UTF-8. Where that lost bytes, no merged text could be right.
  if (contents.some((text) => text.includes('\ufffd') || text.includes('\0')))
    return { cleanMerge: false, mergedText: ours };
  const labels = { base: branches[0] ?? 'base', ours: branches[1] ?? 'ours', theirs: branches[2] ?? 'theirs' };
  const result = await mergeFile(
    { path, base: Buffer.from(base), ours: Buffer.from(ours), theirs: Buffer.from(theirs) },
    { labels },
  );
  return { cleanMerge: result.clean, mergedText: toBuffer(result.content).toString('utf8') };
}
