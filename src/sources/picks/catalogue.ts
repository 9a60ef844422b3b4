import type { Project } from '../../project/project.js';
import { listRefs } from '../../system/git/history.js';
import { branchPrefix } from '../../system/git/remote.js';
import { readTitle } from './titles.js';

/** One of upstream's changes: a pull request, or a commit. */
export interface Feature {
  /** The pull request's number, else the start of the commit id. Always text. */
  id: string;
  title: string;
  pullRequest?: string;
  /** The change is what differs between these two commits. */
  from: string;
  to: string;
  author: string;
  date: string;
}

export interface Catalogue {
  /** The changes along upstream's main line, oldest first. */
  features: Feature[];
  /** Those changes plus the commits inside their merges, which the user can also pick. */
  all: Feature[];
  /** The changes that lead up to a commit, oldest first. */
  listUpTo(commit: string): Feature[];
}

interface History {
  byCommit: Map<string, Feature>;
  /** The second parent of each merge. */
  mergedIn: Map<string, string>;
  mainLine: Set<string>;
}

const ID_LENGTH = 7;

/** The changes that `tip` has and `known` lacks. A root commit has no parent to compare with, so it is left out. */
export async function readCatalogue(project: Project, tip: string, known?: string): Promise<Catalogue> {
  const { repo } = project;
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%x00%H %P%x00%an%x00%cI%x00%B'];
  const range = [tip, ...(known ? [`^${known}`] : []), '--'];
  const fields = (await repo.git.text(['rev-list', '--topo-order', '--reverse', ...format, ...range])).split('\0');
  const byCommit = new Map<string, Feature>();
  const mergedIn = new Map<string, string>();
  for (let i = 1; i < fields.length; i += 4) {
    const [ids = '', author = '', date = '', message = ''] = fields.slice(i, i + 4);
    const [to, from, second] = ids.split(' ');
    if (to && second) mergedIn.set(to, second);
    if (to && from) byCommit.set(to, { id: '', ...readTitle(message), from, to, author, date });
  }
  const mainLine = mergedIn.size > 0 ? await readDefaultLine(project, known) : new Set<string>();
  const listUpTo = (commit: string): Feature[] => listChanges({ byCommit, mergedIn, mainLine }, commit, new Set());
  const features = listUpTo(tip);
  const all = [...byCommit.values()];
  assignIds([...new Set([...features, ...all])]);
  return { features, all, listUpTo };
}

/** The commits along upstream's default branch, whichever branch the fork follows. */
async function readDefaultLine({ repo, upstream }: Project, known: string | undefined): Promise<Set<string>> {
  const names = ['HEAD', 'main', 'master'].map((name) => branchPrefix(upstream.remote) + name);
  const tips = (await listRefs(repo, names)).filter(({ name }) => names.includes(name)).map(({ commit }) => commit);
  if (tips.length === 0) return new Set();
  return new Set(await repo.git.lines(['rev-list', '--first-parent', ...tips, ...(known ? [`^${known}`] : []), '--']));
}

/**
 * The changes along the first parents of `tip` that are not `listed` yet. A merge that only keeps a branch up to date,
 * as when a variant takes in the default branch, is no feature: the changes that it brings stand in its place.
 */
function listChanges(history: History, tip: string, listed: Set<string>): Feature[] {
  const { byCommit, mergedIn, mainLine } = history;
  const follow = (commit: string): Feature[] => {
    const line: Feature[] = [];
    for (let one = byCommit.get(commit); one && !listed.has(one.to); one = byCommit.get(one.from)) line.push(one);
    return line.reverse();
  };
  const line = follow(tip);
  for (const { to } of line) listed.add(to);
  return line.flatMap((feature) => {
    const merged = mergedIn.get(feature.to);
    if (merged === undefined) return feature;
    const catchesUp =
      mainLine.has(merged) || (!feature.pullRequest && follow(merged).some(({ pullRequest }) => pullRequest));
    return catchesUp ? listChanges(history, merged, listed) : feature;
  });
}

/**
 * If two commits name the same pull request, the first gets its number, so that ids stay the same as upstream grows.
 */
function assignIds(features: Feature[]): void {
  const taken = new Set<string>();
  for (const feature of features) {
    let id = feature.pullRequest ?? feature.to.slice(0, ID_LENGTH);
    for (let length = ID_LENGTH; taken.has(id); length++) id = feature.to.slice(0, length);
    taken.add(id);
    feature.id = id;
  }
}
