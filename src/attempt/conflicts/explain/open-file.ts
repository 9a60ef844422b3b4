import type { Sides } from '../../../engine/types.js';
import type { PlanFile } from '../../../plan/types.js';
import type { Party } from '../../../report/conflicts/types.js';
import type { MoveFinder } from './find-move.js';
import type { EarlierMerge } from './last-time.js';
import type { ConflictSource } from './source.js';
import type { FileLog } from './trace-lines.js';

/** A conflicted file, with all that is needed to explain it. */
export interface OpenFile {
  source: ConflictSource;
  path: string;
  planned: PlanFile;
  /** Empty for a side that lacks the file, or where it is not text. */
  texts: Sides<string>;
  logs: Record<Party, FileLog>;
  earlierMerges: EarlierMerge[];
  moves: MoveFinder;
}
