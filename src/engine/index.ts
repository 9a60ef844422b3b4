export type { HunkInput, HunkOptions } from './hunks/find-hunks.js';
export { CHOICE_SUMMARIES } from './hunks/summaries.js';
export { mergeFile } from './merge-file.js';
export { readModuleLinks, stripComments } from './read-source.js';
export type * from './types.js';
export { findMergeClashes, findMergeProblems, removeIdenticalDuplicates } from './verify/find-merge-problems.js';

/** The code for choices and suggestions is loaded only when a conflict is left. */
export const findHunks: typeof import('./hunks/find-hunks.js').findHunks = async (...args) =>
  (await import('./hunks/find-hunks.js')).findHunks(...args);
