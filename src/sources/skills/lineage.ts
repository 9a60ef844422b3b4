import type { Repository } from '../../system/git/repository.js';
import { escapeRegex } from '../../system/text/words.js';
import type { SkillBranch } from './types.js';

export interface SkillCommit {
  parents: string[];
  time: number;
  subject: string;
}

/** Commits that upstream's main line lacks, children before their parents. */
export type Graph = Map<string, SkillCommit>;

/** Which commits belong to a skill. Lists are newest first. */
export interface Lineage {
  /** Everything on the branch that the main line lacks, merges and prerequisites included. */
  reachable: Set<string>;
  /** Its commits, without merges and without its prerequisites' commits. */
  own: string[];
  /** The commits in `own` that no unrelated skill shares. A fork that has one of them has the skill. */
  uniqueCommits: string[];
  /** The skills that it is built on, in the order to install them. */
  requires: string[];
}

export async function readGraph(repo: Repository, tips: string[], main: string): Promise<Graph> {
  const args = ['rev-list', '--topo-order', '--no-commit-header', '--encoding=UTF-8', '--format=%H,%P,%at,%s'];
  const lines = await repo.git.lines([...args, '--stdin'], { input: `${tips.join('\n')}\n^${main}\n` });
  return new Map(
    lines.map((line) => {
      const [oid = '', parents = '', time, ...subject] = line.split(',');
      return [oid, { parents: parents.split(' ').filter(Boolean), time: Number(time), subject: subject.join(',') }];
    }),
  );
}

/** The graph's commits that `tip` holds. */
export function listReachable(graph: Graph, tip: string, { firstParent = false } = {}): Set<string> {
  const seen = new Set(graph.has(tip) ? [tip] : []);
  for (const oid of seen) {
    const parents = graph.get(oid)?.parents.slice(0, firstParent ? 1 : undefined) ?? [];
    for (const parent of parents) if (graph.has(parent)) seen.add(parent);
  }
  return seen;
}

interface BranchCommits {
  name: string;
  branch: string;
  reachable: Set<string>;
  /** The commits that were made on the branch itself, as opposed to merged into it. */
  firstParents: Set<string>;
  /** Its commits that are not merges, newest first. */
  work: string[];
}

/**
 * Works out which skill each commit belongs to. If one skill is built on another, their shared commits belong to that
 * other.
 */
export function traceLineages(graph: Graph, branches: SkillBranch[]): Map<string, Lineage> {
  const work = [...graph].flatMap(([oid, { parents }]) => (parents.length < 2 ? oid : []));
  const candidates = branches.map(({ name, branch, commit }): BranchCommits => {
    const reachable = listReachable(graph, commit);
    const firstParents = listReachable(graph, commit, { firstParent: true });
    return { name, branch, reachable, firstParents, work: work.filter((oid) => reachable.has(oid)) };
  });
  const prerequisites = new Map(candidates.map((candidate) => [candidate, new Set<BranchCommits>()]));
  candidates.forEach((a, position) => {
    for (const b of candidates.slice(position + 1)) {
      const prerequisite = choosePrerequisite(graph, a, b);
      if (prerequisite) prerequisites.get(prerequisite === a ? b : a)?.add(prerequisite);
    }
  });
  const owners = new Map(
    work.map((oid) => {
      const holders = candidates.filter((candidate) => candidate.reachable.has(oid));
      return [oid, holders.filter((candidate) => !holders.some((other) => prerequisites.get(candidate)?.has(other)))];
    }),
  );

  const lineages = candidates.map((candidate): [string, Lineage] => {
    const ownersOf = (oid: string): BranchCommits[] => owners.get(oid) ?? [];
    const mine = candidate.work.filter((oid) => ownersOf(oid).length === 0 || ownersOf(oid).includes(candidate));
    const required = new Set(
      [...candidate.work]
        .reverse()
        .flatMap((oid) => ownersOf(oid).filter((owner) => prerequisites.get(candidate)?.has(owner))),
    );
    // A skill that only bundles others has nothing but its merges.
    const merges = [...candidate.firstParents].filter(
      (oid) => ![...required].some((other) => other.reachable.has(oid)),
    );
    const own = mine.length > 0 || required.size === 0 ? mine : merges;
    const uniqueCommits = own.filter((oid) => ownersOf(oid).length < 2);
    const requires = [...required].map(({ name }) => name);
    return [
      candidate.name,
      { reachable: candidate.reachable, own, uniqueCommits: uniqueCommits.length > 0 ? uniqueCommits : own, requires },
    ];
  });
  return new Map(lineages);
}

/** Of two skills that share commits, the one that the other is built on. Undefined when neither is. */
function choosePrerequisite(graph: Graph, a: BranchCommits, b: BranchCommits): BranchCommits | undefined {
  const shared = a.work.filter((oid) => b.reachable.has(oid));
  if (shared.length === 0) return undefined;
  const listRest = (candidate: BranchCommits): string[] =>
    candidate.work.filter((oid) => !(a.reachable.has(oid) && b.reachable.has(oid)));
  const prefer = (
    score: (candidate: BranchCommits, other: BranchCommits) => number | boolean,
  ): BranchCommits | undefined => (score(a, b) === score(b, a) ? undefined : score(a, b) > score(b, a) ? a : b);
  const countOwnCommitsIn = (candidate: BranchCommits, other: BranchCommits): number =>
    [...candidate.firstParents].filter((oid) => other.reachable.has(oid)).length;
  // Two names for one branch, or two skills that merged the same side branch.
  if (listRest(a).length + listRest(b).length === 0 || countOwnCommitsIn(a, b) + countOwnCommitsIn(b, a) === 0)
    return undefined;

  const subjects = [...a.reachable].flatMap((oid) => (b.reachable.has(oid) ? (graph.get(oid)?.subject ?? []) : []));
  return (
    prefer((candidate) => listRest(candidate).length === 0) ??
    prefer((candidate, other) => other.name.startsWith(candidate.name)) ??
    prefer(countOwnCommitsIn) ??
    // Both branched from one commit, and the graph cannot tell which skill that belongs to. Its message often can.
    prefer((candidate) => subjects.some((subject) => mentions(subject, candidate.branch))) ??
    prefer((candidate) => subjects.some((subject) => mentions(subject, candidate.name))) ??
    // A skill starts from its prerequisite's tip, so the prerequisite is the one whose next commit came later.
    prefer((candidate) => graph.get(listRest(candidate).at(-1) ?? '')?.time ?? 0)
  );
}

/** Whether `text` holds `name` as a whole word: `skill/telegram-swarm` does not mention `skill/telegram`. */
function mentions(text: string, name: string): boolean {
  return new RegExp(`(?<![\\w-])${escapeRegex(name)}(?![\\w/-]|\\.\\w)`, 'i').test(text);
}
