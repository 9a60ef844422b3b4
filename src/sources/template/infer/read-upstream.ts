import type { Project } from '../../../project/project.js';
import { listRefs } from '../../../system/git/history.js';
import { branchPrefix, tagPrefix } from '../../../system/git/remote.js';
import type { Contents } from './lines.js';
import type { Upstream } from './locate-marker.js';
import { readHistory } from './read-history.js';
import type { Branch } from './variant.js';

/** All of upstream's branches, `followed` first, and its tags. A branch that the user has named is the only one. */
export async function readUpstream(
  project: Project,
  followed: string | undefined,
  contents: Contents,
): Promise<Upstream> {
  const { repo, upstream } = project;
  const branches = branchPrefix(upstream.remote);
  const tags = tagPrefix(upstream.remote);
  const refs = (await listRefs(repo, [branches, tags])).filter((ref) => !ref.target);
  const isFollowed = (name: string): boolean => name === branches + followed;
  refs.sort((a, b) => Number(isFollowed(b.name)) - Number(isFollowed(a.name)));
  const searched = upstream.branch ? refs.filter(({ name }) => isFollowed(name)) : refs;
  // git passes over a tag that names no commit.
  const history = await readHistory(repo, [...new Set(searched.map((ref) => ref.commit))]);
  const under = (prefix: string, list: typeof refs): Branch[] =>
    list.flatMap(({ name, commit }) => {
      const tip = history.byId.get(commit);
      return tip && name.startsWith(prefix) ? [{ name: name.slice(prefix.length), tip }] : [];
    });
  return { history, branches: under(branches, searched), tags: under(tags, refs), contents };
}
