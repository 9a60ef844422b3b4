/** What a finding does to a merge: it stops it, it is only shown, or it is not looked for. */
export const AUDIT_LEVELS = ['block', 'warn', 'off'] as const;
export type AuditLevel = (typeof AUDIT_LEVELS)[number];

interface AuditKindInfo {
  /** Certain breakage blocks. Something that a person may have meant only warns. */
  defaultLevel: AuditLevel;
  /** Shown by editors and in the reference. */
  description: string;
}

/**
 * Everything that the audit looks for. The name is the key under `audit` in the manifest, and labels each finding in
 * the output. The compiler then asks for the kind's finder in `audit/findings/audit.ts`.
 */
export const AUDIT_KINDS = {
  syntax: {
    defaultLevel: 'block',
    description: 'The result does not parse or breaks a rule of its language, unlike both sides.',
  },
  duplicate: { defaultLevel: 'block', description: 'A key, import or declaration is there twice.' },
  'dangling-name': { defaultLevel: 'block', description: 'A name is used that the other side removed.' },
  'broken-import': { defaultLevel: 'block', description: 'An imported file or export is gone.' },
  'clashing-edits': {
    defaultLevel: 'warn',
    description: "The two sides' edits to a file probably do not work together.",
  },
  migration: { defaultLevel: 'warn', description: 'A migration collides, is out of order, changes or comes back.' },
  'lost-lines': { defaultLevel: 'warn', description: 'Lines that the fork added are gone.' },
  'returned-lines': { defaultLevel: 'warn', description: 'Lines that the fork removed are back.' },
  'dropped-upstream': { defaultLevel: 'warn', description: 'A change that upstream made is not in the result.' },
  'commented-pattern': { defaultLevel: 'warn', description: 'A mustPreserve pattern survives only in a comment.' },
} satisfies Record<string, AuditKindInfo>;

export type AuditKind = keyof typeof AUDIT_KINDS;

export const AUDIT_KIND_NAMES = Object.keys(AUDIT_KINDS) as AuditKind[];
