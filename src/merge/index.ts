export { mergeFile } from './merge-file.js';
export { readModuleLinks, stripComments } from './read-source.js';
export type * from './types.js';
export { inspectMerge, removeIdenticalDuplicates } from './verify/inspect-merge.js';
export { loadParserFor } from './warm-up.js';
