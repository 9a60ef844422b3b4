import type { Evidence } from './evidence.js';
import { type Commit, type History, listAncestors, listMainLines, type UpstreamFile, type Version } from './history.js';

export interface Ranked {
  commit: Commit;
  /** How much more it costs than the best commit. */
  behind: number;
}

/** A tiny extra cost, so that the commit on the followed branch wins a tie. */
const OFF_BRANCH = 0.01;
/**
 * The extra cost of a commit inside a pull request, since people copy a branch's tip. It grows with the number of
 * edited files, which make the files less reliable.
 */
const OFF_MAIN_LINE = { least: 0.002, perEdit: 0.1, most: 1.2 };

/** How many commits, and how many versions of edited files among them, are compared line by line. */
const MOST_COMMITS = 200;
const MOST_VERSIONS = 500;
/**
 * A commit this far behind after comparing blob ids cannot catch up when edited files are compared, so it is dropped.
 */
const OUT_OF_REACH = 12;

export interface SearchSpace {
  history: History;
  /** The branches' tips. The first is followed unless the files say otherwise. */
  tips: Commit[];
  /** Commits that are compared line by line whatever their rank. */
  named?: Commit[];
}

/** The commits that the project most likely came from, best first. */
export async function rankCommits({ history, tips, named = [] }: SearchSpace, evidence: Evidence): Promise<Ranked[]> {
  const followed = listAncestors(tips[0]);
  const lines = listMainLines(tips);
  const { least, perEdit, most } = OFF_MAIN_LINE;
  const rank = (commits: Commit[]): Ranked[] => {
    const costs = sumCosts(history);
    const offLine = Math.min(most, least + perEdit * evidence.edited.size);
    const scored = commits.map((commit) => {
      const penalty = (lines.has(commit) ? 0 : offLine) + (followed.has(commit) ? 0 : OFF_BRANCH);
      return { commit, score: Math.round(((costs[commit.index] as number) + penalty) * 1e6) / 1e6 };
    });
    // On a tie, prefer the older commit. A base that is too old only causes conflicts, but one that is too new silently
    // drops upstream's changes.
    scored.sort((a, b) => a.score - b.score || a.commit.index - b.commit.index);
    return scored.map(({ commit, score }) => ({ commit, behind: score - (scored[0]?.score ?? 0) }));
  };

  const shortlist = new Shortlist(evidence);
  const rough = rank(history.commits).filter(({ behind }) => behind <= OUT_OF_REACH + evidence.edited.size / 4);
  for (const { commit } of rough.slice(0, MOST_COMMITS)) if (shortlist.size < MOST_VERSIONS) shortlist.add(commit);
  for (const commit of named) shortlist.add(commit);
  await Promise.all(Array.from(shortlist.versions, ([file, versions]) => evidence.weighLines(file, [...versions])));
  return rank([...shortlist.commits]);
}

/** A commit's cost is its first parent's, plus what it changes. */
function sumCosts({ commits }: History): Float64Array {
  const sums = new Float64Array(commits.length);
  for (const { index, parents, before, after } of commits) {
    let sum = parents[0] ? (sums[parents[0].index] as number) : 0;
    for (let i = 0; i < after.length; i++) sum += (after[i] as Version).cost - (before[i] as Version).cost;
    sums[index] = sum;
  }
  return sums;
}

/**
 * The commits to compare line by line, and the versions of edited files that differ between them. It also holds the
 * first parents that connect them, so that their costs can be compared.
 */
class Shortlist {
  readonly commits = new Set<Commit>();
  readonly versions = new Map<UpstreamFile, Set<Version>>();
  size = 0;
  private readonly evidence: Evidence;
  /** The commit where all their first-parent lines meet. Undefined if they never do. */
  private lowest?: Commit;

  constructor(evidence: Evidence) {
    this.evidence = evidence;
  }

  add(commit: Commit): void {
    if (this.commits.size === 0) this.lowest = commit;
    else {
      for (let at: Commit | undefined = commit; at !== this.lowest && !(at && this.commits.has(at)); ) {
        if ((at?.depth ?? -1) > (this.lowest?.depth ?? -1)) at = this.addAndGetParent(at as Commit);
        else this.lowest = this.addAndGetParent(this.lowest as Commit);
      }
    }
    if (this.lowest) this.commits.add(this.lowest);
  }

  private addAndGetParent(commit: Commit): Commit | undefined {
    this.commits.add(commit);
    for (const version of commit.before.concat(commit.after)) {
      if (version.oid === '' || !this.evidence.edited.has(version.file)) continue;
      const versions = this.versions.get(version.file) ?? new Set();
      if (!versions.has(version)) this.size++;
      this.versions.set(version.file, versions.add(version));
    }
    return commit.parents[0];
  }
}
