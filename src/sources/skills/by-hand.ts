import type { Project } from '../../project/project.js';
import { readFetchedUrl } from '../../project/remotes.js';
import { labelOf, type SkillBranch } from './types.js';

/** A `git merge` of a skill branch in the fork's history. */
export interface HandMerge {
  /** The commit of the skill that it took. */
  commit: string;
  /** A later `git revert` undid it, and was not itself reverted. */
  reverted: boolean;
}

const MERGED = /^Merge (?:remote-tracking branch '(?:refs\/remotes\/)?(\S+)'|(\S+))(?: into |$)/;
const PULLED = /^Merge branch '(\S+)' of (\S+)/;

/**
 * Finds each skill's merges, newest first. It goes by commit messages, because after a force-push nothing else links an
 * old merge to the branch.
 */
export async function findHandMerges(
  project: Project,
  branches: SkillBranch[],
  { ours, main }: { ours: string; main: string },
): Promise<Map<string, HandMerge[]>> {
  const words = ['This reverts commit ', ...branches.map(({ branch }) => branch)];
  const args = ['rev-list', '--topo-order', '--no-commit-header', '--encoding=UTF-8', '--format=%H %P%n%B%x00'];
  const filters = ['--fixed-strings', ...words.map((word) => `--grep=${word}`)];
  const entries = (await project.repo.git.text([...args, ...filters, ours, `^${main}`, '--'])).split('\0');
  const merges = new Map(branches.map(({ name }): [string, HandMerge[]] => [name, []]));
  const reverted = new Set<string>();
  const repositoryNames = new Map<string, string | undefined>();
  const isUrlOfRemote = async (remote: string, url: string): Promise<boolean> => {
    if (!repositoryNames.has(remote))
      repositoryNames.set(remote, toRepositoryName(await readFetchedUrl({ ...project, upstream: { remote } })));
    return repositoryNames.get(remote) === toRepositoryName(url);
  };
  for (const entry of entries) {
    const [ids = '', subject = ''] = entry.trimStart().split('\n', 2);
    const [oid = '', , commit] = ids.split(' ');
    const undone = /^This reverts commit ([0-9a-f]{40,64})/m.exec(entry)?.[1];
    if (undone && !reverted.has(oid)) reverted.add(undone);
    if (!commit) continue;
    // The remote must match too. A local branch with the same name holds the user's work, and must not be mistaken for
    // an old version of the skill.
    const [, quoted, unquoted] = MERGED.exec(subject) ?? [];
    const label = unquoted ?? quoted;
    const [, pulled, url = ''] = PULLED.exec(subject) ?? [];
    for (const skill of branches) {
      const matches = label === labelOf(skill) || (pulled === skill.branch && (await isUrlOfRemote(skill.remote, url)));
      if (matches) merges.get(skill.name)?.push({ commit, reverted: reverted.has(oid) });
    }
  }
  return merges;
}

/** `owner/name`, which is the same over https and ssh. */
function toRepositoryName(url: string | undefined): string | undefined {
  return url
    ?.split(/[/:\\]/)
    .slice(-2)
    .join('/')
    .toLowerCase();
}
