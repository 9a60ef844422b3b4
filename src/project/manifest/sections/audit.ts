import * as v from 'valibot';
import { AUDIT_KIND_NAMES, AUDIT_KINDS, AUDIT_LEVELS, type AuditKind } from '../audit-kinds.js';
import { field } from './fields.js';

function levelField(kind: AuditKind) {
  const { description, defaultLevel } = AUDIT_KINDS[kind];
  return field(`${description} Default: \`${defaultLevel}\`.`, v.picklist(AUDIT_LEVELS));
}

type LevelFields = Record<AuditKind, ReturnType<typeof levelField>>;

const levelFields = Object.fromEntries(AUDIT_KIND_NAMES.map((kind) => [kind, levelField(kind)])) as LevelFields;

export const auditKeys = {
  audit: field('What each kind of finding does to a merge.', v.strictObject(levelFields)),
};
