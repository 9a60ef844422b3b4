import type { Transforms } from '../../project/manifest/sections/template.js';
import type { Notice } from '../../system/notice.js';
import type { Confidence } from './infer/match.js';

export type { Confidence };

/** An upstream commit that the project may have come from. */
export interface Candidate {
  commit: string;
  /** Null when only a tag holds it. */
  branch: string | null;
  /** When it was committed, in ISO 8601. */
  date: string;
  subject: string;
  /** How many files it has, and how many of them the project has unchanged. */
  files: number;
  identical: number;
}

/** Where a project came from. */
export interface Origin {
  /** Null when the confidence is `unsure` or `unrelated`. */
  base: string | null;
  confidence: Confidence;
  reasons: string[];
  /** Best first. Empty when there is a base. */
  candidates: Candidate[];
  /** The upstream branch that holds the base. */
  branch?: string;
  /** What the manifest should declare, and does not yet. */
  transforms?: Transforms;
  /** Files that the project has from an older commit than the base, each with that commit. */
  deferred?: Record<string, string>;
  notices: Notice[];
}

/** An origin that is known for certain, without comparing files. */
export function describeKnownOrigin(base: string, reason: string): Origin {
  return { base, confidence: 'certain', reasons: [reason], candidates: [], notices: [] };
}
