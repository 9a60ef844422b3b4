import type { RuleOptions } from '../../project/manifest/schema.js';

/** A rule that the manifest could have. */
export interface Suggestion extends Pick<RuleOptions, 'strategy' | 'intent' | 'onConflict' | 'keys' | 'regenerate'> {
  /** Its key: a path or a glob. */
  path: string;
  mustPreserve?: string[];
  mustNotAppear?: string[];
  reason: string;
}
