import type { Repository } from '../../system/git/repository.js';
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
}

const ID_LENGTH = 7;

/** The changes that `tip` has and `known` lacks. A root commit has no parent to compare with, so it is left out. */
export async function readCatalogue(repo: Repository, tip: string, known?: string): Promise<Catalogue> {
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%x00%H %P%x00%an%x00%cI%x00%B'];
  const range = [tip, ...(known ? [`^${known}`] : []), '--'];
  const fields = (await repo.git.text(['rev-list', '--topo-order', '--reverse', ...format, ...range])).split('\0');
  const byCommit = new Map<string, Feature>();
  for (let i = 1; i < fields.length; i += 4) {
    const [ids = '', author = '', date = '', message = ''] = fields.slice(i, i + 4);
    const [to, from] = ids.split(' ');
    if (to && from) byCommit.set(to, { id: '', ...readTitle(message), from, to, author, date });
  }
  const features: Feature[] = [];
  for (let feature = byCommit.get(tip); feature; feature = byCommit.get(feature.from)) features.push(feature);
  features.reverse();
  const all = [...byCommit.values()];
  assignIds([...new Set([...features, ...all])]);
  return { features, all };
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
