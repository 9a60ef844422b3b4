import * as v from 'valibot';
import { isRecord } from '../../system/text/is-record.js';
import { conform } from './conform.js';
import { type Manifest, manifestSchema, type RuleOptions, toRuleOptions } from './schema.js';
import { text } from './sections/fields.js';
import { pattern, ruleOptions } from './sections/rules.js';
import { STRATEGIES } from './strategies.js';

const ignored = v.optional(v.unknown());
const remarks = { repo: ignored, description: ignored };
const paths = v.optional(v.strictObject({ patterns: v.optional(v.array(text)), description: ignored }));

/** Built on forkline's own schema, so that every key of a manifest, or of a rule, works here too. */
const mergeManifestSchema = v.strictObject({
  ...manifestSchema.entries,
  ...remarks,
  $schema: ignored,
  version: ignored,
  model: ignored,
  upstream: v.optional(v.strictObject({ ...manifestSchema.entries.upstream.wrapped.entries, ...remarks })),
  fork: v.optional(v.strictObject({ ...manifestSchema.entries.target.wrapped.entries, ...remarks })),
  protectedFiles: v.optional(
    v.record(
      v.string(),
      v.strictObject({
        ...ruleOptions.entries,
        strategy: v.optional(v.picklist([...STRATEGIES, 'ai-merge'])),
        description: ignored,
        model: ignored,
      }),
    ),
  ),
  newFiles: paths,
  autoAcceptPaths: paths,
  protectedPatterns: v.optional(v.strictObject({ global: v.optional(v.array(pattern)), description: ignored })),
});

/** Reads `MERGE_MANIFEST.json`, the format of OpenClaw forks, as a manifest. */
export function convertMergeManifest(file: string, data: unknown): Manifest {
  const source = conform(file, mergeManifestSchema, dropFileListDescription(data));
  const { upstream, fork, protectedFiles, newFiles, autoAcceptPaths, protectedPatterns, ...own } = dropRemarks(source);
  // Among globs the last wins, so the rules that protect the fork's work go last.
  const rules = new Map<string, RuleOptions>();
  const add = (key: string, rule: RuleOptions): void => {
    rules.delete(key);
    rules.set(key, rule);
  };
  for (const key of autoAcceptPaths?.patterns ?? []) add(key, { strategy: 'accept-upstream' });
  for (const key of newFiles?.patterns ?? []) add(key, { strategy: 'keep-ours' });
  for (const [key, entry] of Object.entries(protectedFiles ?? {})) {
    const { strategy = 'merge', ...options } = dropRemarks(entry);
    add(key, strategy === 'ai-merge' ? { strategy: 'merge', resolver: true, ...options } : { strategy, ...options });
  }
  for (const [key, rule] of Object.entries(own.rules ?? {})) add(key, combine(rules.get(key), toRuleOptions(rule)));
  return {
    ...combine<Manifest>({ mustPreserve: protectedPatterns?.global }, own),
    upstream: dropRemarks(upstream ?? {}),
    target: { ...dropRemarks(fork ?? {}), ...own.target },
    rules: Object.fromEntries(rules),
  };
}

/** Where a setting is given in both spellings, lists are joined, and otherwise forkline's own spelling wins. */
function combine<Settings extends object>(legacy: Settings | undefined, own: Settings): Settings {
  const joined = Object.entries(own).map(([key, value]) => {
    const other = legacy?.[key as keyof Settings];
    return [key, Array.isArray(other) && Array.isArray(value) ? [...other, ...value] : value];
  });
  return { ...legacy, ...Object.fromEntries(joined) };
}

const REMARKS = ['$schema', 'version', 'model', 'description', 'repo'] as const;

/** Drops the keys that are only there for readers, or for other tools. */
function dropRemarks<Settings extends object>(settings: Settings): Omit<Settings, (typeof REMARKS)[number]> {
  const kept = Object.entries(settings).filter(([key]) => !REMARKS.some((remark) => remark === key));
  return Object.fromEntries(kept) as Settings;
}

/** `description` may stand at any depth, so also among the protected paths. */
function dropFileListDescription(data: unknown): unknown {
  if (!isRecord(data) || !isRecord(data.protectedFiles) || isRecord(data.protectedFiles.description)) return data;
  const { description: _, ...protectedFiles } = data.protectedFiles;
  return { ...data, protectedFiles };
}
