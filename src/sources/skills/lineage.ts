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

/** The graph's commits that can be reached from `tip`. */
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

/** Works out which skill each commit belongs to. Commits shared with a prerequisite belong to the prerequisite. */
export function traceLineages(graph: Graph, branches: SkillBranch[]): Map<string, Lineage> {
  const work = [...graph].filter(([, { parents }]) => parents.length < 2).map(([oid]) => oid);
  const skills = branches.map(({ name, branch, commit }): BranchCommits => {
    const reachable = listReachable(graph, commit);
    const firstParents = listReachable(graph, commit, { firstParent: true });
    return { name, branch, reachable, firstParents, work: work.filter((oid) => reachable.has(oid)) };
  });
  const prerequisites = new Map(skills.map((skill) => [skill, new Set<BranchCommits>()]));
  skills.forEach((a, position) => {
    for (const b of skills.slice(position + 1)) {
      const prerequisite = choosePrerequisite(graph, a, b);
      if (prerequisite) prerequisites.get(prerequisite === a ? b : a)?.add(prerequisite);
    }
  });
  const owners = new Map(
    work.map((oid) => {
      const holders = skills.filter((skill) => skill.reachable.has(oid));
      return [oid, holders.filter((skill) => !holders.some((other) => prerequisites.get(skill)?.has(other)))];
    }),
  );

  const lineages = skills.map((skill): [string, Lineage] => {
    const ownersOf = (oid: string): BranchCommits[] => owners.get(oid) ?? [];
    const mine = skill.work.filter((oid) => ownersOf(oid).length === 0 || ownersOf(oid).includes(skill));
    const required = new Set(
      [...skill.work].reverse().flatMap((oid) => ownersOf(oid).filter((owner) => prerequisites.get(skill)?.has(owner))),
    );
    // A skill that only bundles others has nothing but its merges.
    const merges = [...skill.firstParents].filter((oid) => ![...required].some((other) => other.reachable.has(oid)));
    const own = mine.length > 0 || required.size === 0 ? mine : merges;
    const uniqueCommits = own.filter((oid) => ownersOf(oid).length < 2);
    const requires = [...required].map(({ name }) => name);
    return [
      skill.name,
      { reachable: skill.reachable, own, uniqueCommits: uniqueCommits.length > 0 ? uniqueCommits : own, requires },
    ];
  });
  return new Map(lineages);
}

/** Of two skills that share commits, the one that the other is built on. Undefined when neither is. */
function choosePrerequisite(graph: Graph, a: BranchCommits, b: BranchCommits): BranchCommits | undefined {
  const shared = a.work.filter((oid) => b.reachable.has(oid));
  if (shared.length === 0) return undefined;
  const listUnshared = (skill: BranchCommits): string[] =>
    skill.work.filter((oid) => !(a.reachable.has(oid) && b.reachable.has(oid)));
  const prefer = (
    score: (skill: BranchCommits, other: BranchCommits) => number | boolean,
  ): BranchCommits | undefined => {
    const scoreOfA = score(a, b);
    const scoreOfB = score(b, a);
    if (scoreOfA === scoreOfB) return undefined;
    return scoreOfA > scoreOfB ? a : b;
  };
  const countOwnCommitsIn = (skill: BranchCommits, other: BranchCommits): number =>
    [...skill.firstParents].filter((oid) => other.reachable.has(oid)).length;
  // Two names for one branch, or two skills that merged the same side branch.
  if (listUnshared(a).length + listUnshared(b).length === 0 || countOwnCommitsIn(a, b) + countOwnCommitsIn(b, a) === 0)
    return undefined;

  const subjects = [...a.reachable].flatMap((oid) => (b.reachable.has(oid) ? (graph.get(oid)?.subject ?? []) : []));
  return (
    prefer((skill) => listUnshared(skill).length === 0) ??
    prefer((skill, other) => other.name.startsWith(skill.name)) ??
    prefer(countOwnCommitsIn) ??
    // Both branched from one commit, and the graph cannot tell which skill that belongs to. Its message often can.
    prefer((skill) => subjects.some((subject) => mentions(subject, skill.branch))) ??
    prefer((skill) => subjects.some((subject) => mentions(subject, skill.name))) ??
    // A skill starts from its prerequisite's tip, so the prerequisite is the one whose next commit came later.
    prefer((skill) => graph.get(listUnshared(skill).at(-1) ?? '')?.time ?? 0)
  );
}

/** Whether `text` holds `name` as a whole word: `skill/telegram-swarm` does not mention `skill/telegram`. */
function mentions(text: string, name: string): boolean {
  return new RegExp(`(?<![\\w-])${escapeRegex(name)}(?![\\w/-]|\\.\\w)`, 'i').test(text);
}
