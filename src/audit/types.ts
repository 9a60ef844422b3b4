import type { Notice } from '../system/notice.js';

/** The files of a commit, a tree or a work tree. */
export interface Snapshot {
  list(): Promise<string[]>;
  read(path: string): Promise<Uint8Array | undefined>;
}

export interface Violation {
  kind: 'lost-pattern' | 'missing-file' | 'conflict-markers';
  /** The file, or the rule's glob. Null for a top-level pattern, which may be in any file. */
  path: string | null;
  /** The mustPreserve pattern as written, or the marker line. */
  pattern: string;
  intent?: string;
  line?: number;
}

/** Something that the audit found in a merged file. */
export interface Finding {
  kind: string;
  severity: 'block' | 'warn';
  path: string;
  line?: number;
  message: string;
}

export interface Verdict {
  violations: Violation[];
  findings: Finding[];
}

export function isBlocked({ violations, findings }: Verdict): boolean {
  return violations.length > 0 || findings.some((finding) => finding.severity === 'block');
}

export interface CheckReport {
  ok: boolean;
  /** The commit that was checked; null for the work tree. */
  commit: string | null;
  /** How many mustPreserve patterns were looked for. */
  patterns: number;
  violations: Violation[];
  notices: Notice[];
}

export const NO_MANIFEST: Notice = {
  code: 'no-manifest',
  message: 'There is no manifest, so no pattern was checked.',
  hints: ['forkline init <url>'],
};
