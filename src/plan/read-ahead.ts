import { loadParserFor } from '../engine/index.js';
import type { RuleSet } from '../project/manifest/rule-set.js';
import { mapInBatches } from '../system/batches.js';
import type { Repository } from '../system/git/repository.js';
import { isEditedByBoth } from './decide.js';
import { findMergedPath } from './pair-changes.js';
import { readSides } from './settle.js';
import type { FileVersions } from './types.js';

/** Until `waiting` ends, reads the files that the engine will look at, and loads the parsers that they will need. */
export function readAhead(
  repo: Repository,
  files: FileVersions[],
  rules: RuleSet | undefined,
  waiting: Promise<unknown>,
): void {
  let isOver = false;
  const stop = (): void => {
    isOver = true;
  };
  waiting.then(stop, stop);
  const read = async (file: FileVersions): Promise<void> => {
    const path = findMergedPath(file);
    const { strategy, engine } = rules?.resolve(path) ?? { strategy: 'merge', engine: true };
    const input = !isOver && strategy === 'merge' && engine && (await readSides(repo, path, file));
    if (input && !isOver) await loadParserFor(input);
  };
  // Whatever goes wrong here goes wrong again when it counts.
  mapInBatches(files.filter(isEditedByBoth), read).catch(() => {});
}
