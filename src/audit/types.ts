import type { Notice } from '../system/notice.js';

/** The files of a commit, a tree or a work tree. */
export interface Snapshot {
  list(): Promise<string[]>;
  read(path: string): Promise<Uint8Array | undefined>;
  /** The files that differ from a commit's. Missing where there is no git to ask. */
  listChanged?(commit: string): Promise<string[]>;
}

export interface Violation {
  kind: 'lost-pattern' | 'missing-file' | 'forbidden-pattern' | 'conflict-markers';
  /** The file, or the rule's glob. Null for a lost top-level pattern, which may be in any file. */
  path: string | null;
  /** The pattern as written, or the marker line. */
  pattern: string;
  intent?: string;
  line?: number;
  /** The key of a forbidden pattern's rule, or of a lost pattern's rule whose file has been renamed. */
  rule?: string;
  /** The file that has gained a lost pattern. */
  movedTo?: string;
}

/** Something that the audit found in a merged file. */
export interface Finding {
  kind: string;
  severity: 'block' | 'warn';
  path: string;
  line?: number;
  message: string;
}

/** What a person changed in the manifest during a merge. */
export interface ManifestEdit {
  file: string;
  /** One line for each setting, after `+` or `-`. */
  changes: string[];
}

export interface Verdict {
  violations: Violation[];
  findings: Finding[];
  /** The findings that `forkline accept` has acknowledged. They are not among `findings`. */
  accepted?: Finding[];
  /** Present when the merge was checked under an edited manifest. */
  manifestEdit?: ManifestEdit;
}

export function isBlocked({ violations, findings }: Verdict): boolean {
  return violations.length > 0 || findings.some((finding) => finding.severity === 'block');
}

/** Whether something blocks that a person may have meant. Nobody means to leave a conflict marker. */
export function canAccept({ violations, findings }: Verdict): boolean {
  return isBlocked({ violations: violations.filter(({ kind }) => kind !== 'conflict-markers'), findings });
}

export interface CheckReport {
  ok: boolean;
  /** The commit that was checked; null for the work tree. */
  commit: string | null;
  /** How many mustPreserve and mustNotAppear patterns were looked for. */
  patterns: number;
  violations: Violation[];
  notices: Notice[];
}

export const NO_MANIFEST: Notice = {
  code: 'no-manifest',
  message: 'There is no manifest, so no pattern was checked.',
  hints: ['forkline init <url>'],
};
