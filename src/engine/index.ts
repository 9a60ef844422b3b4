export { CHOICE_SUMMARIES } from './hunks/choices.js';
export { findHunks, type HunkInput, type HunkOptions } from './hunks/find-hunks.js';
export { mergeFile } from './merge-file.js';
export { readModuleLinks, stripComments } from './read-source.js';
export type * from './types.js';
export { findMergeClashes, findMergeProblems, removeIdenticalDuplicates } from './verify/find-merge-problems.js';
