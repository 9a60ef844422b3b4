import { posix } from 'node:path';
import { readWorkFile } from '../system/files/work-tree.js';
import { readConfig } from '../system/git/config.js';
import type { Repository } from '../system/git/repository.js';
import type { Notice } from '../system/notice.js';
import { joinFields } from '../system/text/path-bytes.js';
import { listSome } from '../system/text/words.js';
import { compileKey } from './manifest/globs.js';
import type { Project } from './project.js';

// `merge=ours` in .gitattributes is the usual way to protect a file without forkline. It has two holes: git calls a driver
// only when both sides changed the file, and the driver is defined in git's configuration, which a fresh clone lacks.

/** Those of `paths` whose merge driver keeps the fork's version, whatever the driver is called. */
export async function findOursAttributes(repo: Repository, paths: string[]): Promise<Set<string>> {
  const found = new Set<string>();
  if (paths.length === 0) return found;
  const fields = await repo.git.fields(['check-attr', '-z', '--stdin', 'merge'], { input: joinFields(paths) });
  for (const [i, path] of paths.entries()) {
    const driver = fields[i * 3 + 2] ?? 'unspecified';
    if (driver === 'unspecified') continue;
    if (driver === 'ours' || (await readConfig(repo, `merge.${driver}.driver`)) === 'true') found.add(path);
  }
  return found;
}

/** The keys of the `keep-ours` rules that would replace the work tree's `merge=ours` attributes. */
export async function listOursAttributeKeys({ repo, rules }: Project): Promise<string[]> {
  const tracked = await repo.git.fields(['ls-files', '-z']);
  const marked = await findOursAttributes(repo, tracked);
  let open = [...marked].filter((path) => rules.resolve(path).strategy === 'merge');
  const keys: string[] = [];
  for (const key of open.length > 0 ? listAttributeGlobs(repo, tracked) : []) {
    const matches = compileKey(key);
    // A later line may take the attribute back from some files. Then the rest are named one by one.
    if (!open.some(matches) || !tracked.filter(matches).every((path) => marked.has(path))) continue;
    keys.push(key);
    open = open.filter((path) => !matches(path));
  }
  return [...keys, ...open];
}

/** The patterns that name a merge driver, as rule keys. In .gitattributes, one without a slash matches at any depth. */
function listAttributeGlobs(repo: Repository, tracked: string[]): string[] {
  return tracked
    .filter((file) => posix.basename(file) === '.gitattributes')
    .flatMap((file) => {
      const lines = readWorkFile(repo.root, file)?.toString('utf8') ?? '';
      const patterns = Array.from(lines.matchAll(/^[ \t]*([^#"\s]\S*)[ \t].*\bmerge=/gm), (match) => match[1] ?? '');
      return patterns
        .filter((pattern) => pattern.includes('*'))
        .map((pattern) => posix.join(posix.dirname(file), pattern.includes('/') ? '' : '**', pattern));
    });
}

/** For set-up: offers the rules that replace `merge=ours` attributes. */
export async function noticeOursAttributes(project: Project): Promise<Notice[]> {
  const keys = await listOursAttributeKeys(project);
  if (keys.length === 0) return [];
  const message = `merge=ours protects ${listSome(keys)} only when both sides changed a file, and not in a fresh clone.`;
  return [{ code: 'ours-attribute', message, hints: [describeReplacement(keys)] }];
}

export function describeReplacement(keys: string[]): string {
  const rules = keys.slice(0, 3).map((key) => `${JSON.stringify(key)}: "keep-ours"`);
  return `A rule holds in every merge and clone: ${rules.join(', ')}. To write them: forkline suggest --write`;
}
