import { stripComments } from '../engine/index.js';
import { findGlobRoot } from '../project/manifest/globs.js';
import { describePattern, findPattern, listMatchLines } from '../project/manifest/patterns.js';
import type { Pattern } from '../project/manifest/schema.js';
import type { Project } from '../project/project.js';
import { mapInBatches } from '../system/batches.js';
import { findLostPatterns, listRequirements, type Requirement } from './preserve.js';
import { isSearched, readSearchedFiles } from './searched-text.js';
import { snapshotTree } from './snapshots.js';
import type { Snapshot, Violation } from './types.js';

/** How many of a file's commits are searched for the last one in which it held its pattern. */
const MOST_COMMITS = 30;
/** A test, a document or a shell script may name a call without making it. */
const ONLY_MENTIONS = /(^|\/)(__tests__|tests?|e2e|docs?)\/|\.(test|spec)\.|\.(mdx?|snap|sh)$/;

/** The rule and the pattern that a violation of a rule's mustPreserve list is about. */
export function findRequirement({ manifest, rules }: Project, violation: Violation): Requirement | undefined {
  const key = violation.rule ?? violation.path ?? undefined;
  return listRequirements(manifest, rules).find(
    ({ rule, pattern }) => rule?.key === key && describePattern(pattern) === violation.pattern,
  );
}

/**
 * Adds `movedTo` to each lost pattern that another file has gained since its own file last held it. A file that held it
 * all along does not count: the definition of a function is still there when the only call to it is lost.
 */
export function locateMovedPatterns(
  project: Project,
  snapshot: Snapshot,
  commit: string,
  violations: Violation[],
): Promise<Violation[]> {
  return mapInBatches(violations, async (violation) => {
    const requirement = findRequirement(project, violation);
    const held = requirement?.rule && (await findLastHolder(project, commit, requirement));
    if (!requirement || !held) return violation;
    const before = snapshotTree(project.repo, held);
    const isGuardedKind = (path: string): boolean =>
      !ONLY_MENTIONS.test(path) || ONLY_MENTIONS.test(violation.path ?? '');
    const changed = (await snapshot.listChanged?.(held)) ?? [];
    for (const path of changed.filter((one) => isSearched(project.manifest, one) && isGuardedKind(one))) {
      const uses = await countUses(snapshot, path, requirement.pattern);
      if (uses > 0 && uses > (await countUses(before, path, requirement.pattern)))
        return { ...violation, movedTo: path };
    }
    return violation;
  });
}

/** The newest commit, along the first parents of `commit`, in which the pattern was where its rule wants it. */
async function findLastHolder(
  { repo }: Project,
  commit: string,
  requirement: Requirement,
): Promise<string | undefined> {
  const key = requirement.rule?.key ?? '';
  const log = ['rev-list', '--first-parent', `-n${MOST_COMMITS}`, commit, '--', `:(top,literal)${findGlobRoot(key)}`];
  const alone = { rules: { [key]: { mustPreserve: [requirement.pattern] } } };
  for (const name of [commit, ...(await repo.git.lines(log)).map((edit) => `${edit}^`)]) {
    const candidate = (await repo.objects.read(name))?.oid;
    if (candidate && (await findLostPatterns(snapshotTree(repo, candidate), alone)).length === 0) return candidate;
  }
  return undefined;
}

async function countUses(snapshot: Snapshot, path: string, pattern: Pattern): Promise<number> {
  const [file] = await readSearchedFiles(snapshot, [path]);
  if (!file || findPattern(pattern, [file.text]) === -1) return 0;
  // A pattern such as `// BEGIN acme` is a comment by design. Any other has not moved if only a comment holds it.
  const isComment = /^\s*(\/[/*]|#|<!--)/.test(describePattern(pattern));
  return listMatchLines(pattern, isComment ? file.text : ((await stripComments(path, file.text)) ?? file.text)).length;
}
