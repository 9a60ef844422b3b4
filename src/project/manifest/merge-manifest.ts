import * as v from 'valibot';
import { isRecord } from '../../system/text/is-record.js';
import { conform } from './conform.js';
import type { Manifest, RuleOptions } from './schema.js';
import { gitName, text } from './sections/fields.js';
import { pattern } from './sections/rules.js';
import { STRATEGIES } from './strategies.js';

const ignored = v.optional(v.unknown());
const place = v.optional(
  v.strictObject({ remote: v.optional(gitName), branch: v.optional(gitName), repo: ignored, description: ignored }),
);
const paths = v.optional(v.strictObject({ patterns: v.optional(v.array(text)), description: ignored }));

const mergeManifestSchema = v.strictObject({
  $schema: ignored,
  version: ignored,
  model: ignored,
  description: ignored,
  repo: ignored,
  upstream: place,
  fork: place,
  protectedFiles: v.optional(
    v.record(
      v.string(),
      v.strictObject({
        intent: v.optional(v.string()),
        strategy: v.optional(v.picklist([...STRATEGIES, 'ai-merge'])),
        mustPreserve: v.optional(v.array(pattern)),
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
  // Among globs the last wins, so the rules that protect the fork's work go last.
  const rules = new Map<string, RuleOptions>();
  const add = (key: string, rule: RuleOptions): void => {
    rules.delete(key);
    rules.set(key, rule);
  };
  for (const key of source.autoAcceptPaths?.patterns ?? []) add(key, { strategy: 'accept-upstream' });
  for (const key of source.newFiles?.patterns ?? []) add(key, { strategy: 'keep-ours' });
  for (const [key, { intent, strategy = 'merge', mustPreserve }] of Object.entries(source.protectedFiles ?? {})) {
    add(key, {
      intent,
      mustPreserve,
      ...(strategy === 'ai-merge' ? { strategy: 'merge', resolver: true } : { strategy }),
    });
  }
  return {
    upstream: { remote: source.upstream?.remote, branch: source.upstream?.branch },
    target: { remote: source.fork?.remote, branch: source.fork?.branch },
    rules: Object.fromEntries(rules),
    mustPreserve: source.protectedPatterns?.global,
  };
}

/** `description` may stand at any depth, so also among the protected paths. */
function dropFileListDescription(data: unknown): unknown {
  if (!isRecord(data) || !isRecord(data.protectedFiles) || isRecord(data.protectedFiles.description)) return data;
  const { description: _, ...protectedFiles } = data.protectedFiles;
  return { ...data, protectedFiles };
}
