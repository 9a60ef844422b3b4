import { type MergeInput, type MergeOptions, mergeFile } from '../../src/engine/index.js';

export type Versions = [base: string, ours: string, theirs: string];

export function toInput(path: string, [base, ours, theirs]: Versions): MergeInput {
  return { path, base: Buffer.from(base), ours: Buffer.from(ours), theirs: Buffer.from(theirs) };
}

export async function mergeText(path: string, versions: Versions, options?: MergeOptions) {
  const result = await mergeFile(toInput(path, versions), options);
  return { ...result, text: Buffer.from(result.content).toString() };
}
