import type { Violation } from '../../../audit/types.js';
import { findMergeProblems } from '../../../engine/index.js';
import { readPackageKey } from '../../../project/manifest/package-key.js';
import type { Conflict } from './conflict.js';

/**
 * Lists the reasons why this content cannot resolve the conflict, one sentence each. A reason quotes a name from the
 * content only if `mayName` allows it: if the resolver dropped a placeholder's quotes, the name is part of a secret.
 */
export async function checkResolution(
  conflict: Conflict,
  content: Uint8Array,
  mayName: (name: string) => boolean = () => true,
): Promise<string[]> {
  const { path, contents } = conflict;
  const violations = await conflict.findViolations(content);
  const faults = violations.map(describeViolation);
  if (violations.some(({ kind }) => kind === 'conflict-markers')) return faults;
  for (const { name, line, message } of await findMergeProblems({ ...contents, path }, content)) {
    faults.push(`At line ${line} it ${name && !mayName(name) ? 'uses a placeholder as a name' : message}.`);
  }
  const readManifest = (version: Uint8Array): string => JSON.stringify(readPackageKey(version));
  if (path === 'package.json' && readManifest(content) !== readManifest(contents.ours))
    faults.push('It changes the "forkline" key, which must stay as the fork has it.');
  return faults;
}

export function describeViolation({ kind, pattern, line }: Violation): string {
  if (kind === 'forbidden-pattern') return `It holds the mustNotAppear pattern ${pattern}`;
  return kind === 'conflict-markers'
    ? `It has a conflict marker at line ${line}.`
    : `It loses the mustPreserve pattern ${pattern}`;
}
