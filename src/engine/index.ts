export { mergeFile } from './merge-file.js';
export { readModuleLinks, stripComments } from './read-source.js';
export type * from './types.js';
export { findMergeProblems, removeIdenticalDuplicates } from './verify/find-merge-problems.js';
