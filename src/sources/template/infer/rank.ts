import type { Evidence } from './evidence.js';
import { type Commit, type History, listAncestors, listMainLines, type UpstreamFile, type Version } from './history.js';

export interface Ranked {
  commit: Commit;
  /** The votes against it, beyond those against the best. */
  behind: number;
}

/** Where the files say the same of two commits, the one on the followed branch wins. */
const OFF_BRANCH = 0.01;
/** Copies are made of a branch's tip, seldom of a commit inside a pull request. It matters as edits blur the files. */
const OFF_MAIN_LINE = { least: 0.002, perEdit: 0.1, most: 1.2 };

/** How many commits, and how many versions of edited files among them, are compared line by line. */
const SHORTLIST = 200;
const VERSIONS = 500;
/** Identical files that put a commit this far behind are not outvoted by edited ones. */
const OUT_OF_REACH = 12;

export interface Field {
  history: History;
  /** The branches' tips. The first is followed unless the files say otherwise. */
  tips: Commit[];
  /** Commits that are compared line by line whatever their rank. */
  named?: Commit[];
}

/** The commits that the project most likely came from, best first. */
export async function rankCommits({ history, tips, named = [] }: Field, evidence: Evidence): Promise<Ranked[]> {
  const [followed, lines] = [listAncestors(tips[0]), listMainLines(tips)];
  const { least, perEdit, most } = OFF_MAIN_LINE;
  const rank = (commits: Commit[]): Ranked[] => {
    const votes = sumCosts(history);
    const offLine = Math.min(most, least + perEdit * evidence.edited.size);
    const scored = commits.map((commit) => {
      const prior = (lines.has(commit) ? 0 : offLine) + (followed.has(commit) ? 0 : OFF_BRANCH);
      return { commit, score: Math.round(((votes[commit.index] as number) + prior) * 1e6) / 1e6 };
    });
    // Too old a base shows as conflicts; too new a one drops upstream's changes unseen.
    scored.sort((a, b) => a.score - b.score || a.commit.index - b.commit.index);
    return scored.map(({ commit, score }) => ({ commit, behind: score - (scored[0]?.score ?? 0) }));
  };

  const contest = new Contest(evidence);
  const rough = rank(history.commits).filter(({ behind }) => behind <= OUT_OF_REACH + evidence.edited.size / 4);
  for (const { commit } of rough.slice(0, SHORTLIST)) if (contest.size < VERSIONS) contest.admit(commit);
  for (const commit of named) contest.admit(commit);
  await Promise.all(Array.from(contest.versions, ([file, versions]) => evidence.weighLines(file, [...versions])));
  return rank([...contest.commits]);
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

/** Commits that are joined by first parents, with the versions of edited files that tell them apart. */
class Contest {
  readonly commits = new Set<Commit>();
  readonly versions = new Map<UpstreamFile, Set<Version>>();
  size = 0;
  private readonly evidence: Evidence;
  /** Where all their first parents meet. Undefined once that is before any commit. */
  private lowest?: Commit;

  constructor(evidence: Evidence) {
    this.evidence = evidence;
  }

  admit(commit: Commit): void {
    if (this.commits.size === 0) this.lowest = commit;
    else {
      for (let at: Commit | undefined = commit; at !== this.lowest && !(at && this.commits.has(at)); ) {
        if ((at?.depth ?? -1) > (this.lowest?.depth ?? -1)) at = this.cross(at as Commit);
        else this.lowest = this.cross(this.lowest as Commit);
      }
    }
    if (this.lowest) this.commits.add(this.lowest);
  }

  private cross(commit: Commit): Commit | undefined {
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
