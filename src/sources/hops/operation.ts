import type { Transformer } from '../../plan/transforms/transformer.js';
import { readPackageKey } from '../../project/manifest/package-key.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import { keepsOurs } from '../../project/manifest/strategies.js';
import type { Project } from '../../project/project.js';
import type { HopWorkspace } from './hop-workspace.js';
import { findWriteBan } from './safe-path.js';
import type { HopStep } from './types.js';

export interface OperationContext {
  project: Project;
  step: HopStep;
  workspace: HopWorkspace;
  rules: RuleSet;
  transformer: Transformer;
  /** The fork's name for one of upstream's paths, following a file that has moved. */
  locate(upstreamPath: string): string;
  /** Whether a merge has brought the fork what upstream changed in this path, up to the hop's release. */
  isMerged(path: string): boolean;
  /** Names the operation in diffs. */
  label: string;
}

/** What an operation did about one path. */
export interface Effect {
  path: string;
  /** `skipped` is reported, and `stuck` needs a person. */
  kind: 'changed' | 'present' | 'held-back' | 'skipped' | 'stuck';
  reason: string;
  /** Where the fork's version of a replaced file was saved. */
  stash?: string;
  /** The template's version, for a person to compare with. */
  offered?: Buffer;
}

export function reportPresent(path: string): Effect {
  return { path, kind: 'present', reason: 'already has this change' };
}

export function holdByRule({ rules }: OperationContext, path: string): Effect | undefined {
  const { strategy, hops, key } = rules.resolve(path);
  if (hops ?? !keepsOurs(strategy)) return undefined;
  const rule = keepsOurs(strategy) ? `${strategy}${key ? ` (${key})` : ''}` : '"hops": false';
  return { path, kind: 'held-back', reason: `${rule} keeps hops out` };
}

/**
 * Returns a `stuck` effect if the hop may not write here. Its paths were checked when it was read, but transforms,
 * renames and the fork's symlinks can lead somewhere else.
 */
export function checkWritable({ workspace }: OperationContext, path: string): Effect | undefined {
  const ban = findWriteBan(path);
  const reason = ban ? `${path} ${ban}` : workspace.findObstacle(path);
  return reason ? { path, kind: 'stuck', reason } : undefined;
}

export function changesManifest(path: string, before: Buffer | undefined, after: Buffer): boolean {
  if (!/^package\.json[. ]*$/i.test(path)) return false;
  return JSON.stringify(readPackageKey(before)) !== JSON.stringify(readPackageKey(after));
}
