import type { Strategy } from '../../project/manifest/schema.js';

/** A rule that the manifest could have. */
export interface Suggestion {
  /** Its key: a path or a glob. */
  path: string;
  strategy?: Strategy;
  intent?: string;
  mustPreserve?: string[];
  reason: string;
}
