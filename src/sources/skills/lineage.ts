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

/** Which commits make a skill what it is. Lists are newest first. */
export interface Lineage {
  /** Everything on the branch that the main line lacks, merges and prerequisites included. */
  reach: Set<string>;
  /** Its commits, without merges and without its prerequisites' commits. */
  own: string[];
  /** Those of `own` that no unrelated skill has too. Having one means having the skill. */
  marks: string[];
  /** In the order that they are installed. */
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
export function walk(graph: Graph, tip: string, { firstParent = false } = {}): Set<string> {
  const seen = new Set(graph.has(tip) ? [tip] : []);
  for (const oid of seen) {
    const parents = graph.get(oid)?.parents.slice(0, firstParent ? 1 : undefined) ?? [];
    for (const parent of parents) if (graph.has(parent)) seen.add(parent);
  }
  return seen;
}

interface Line {
  name: string;
  branch: string;
  reach: Set<string>;
  /** The commits that were made on the branch itself, as opposed to merged into it. */
  spine: Set<string>;
  /** Its commits that are not merges, newest first. */
  work: string[];
}

/** Gives each commit to the most basic of the skills that hold it. */
export function traceLineages(graph: Graph, branches: SkillBranch[]): Map<string, Lineage> {
  const work = [...graph].flatMap(([oid, { parents }]) => (parents.length < 2 ? oid : []));
  const lines = branches.map(({ name, branch, commit }): Line => {
    const reach = walk(graph, commit);
    const spine = walk(graph, commit, { firstParent: true });
    return { name, branch, reach, spine, work: work.filter((oid) => reach.has(oid)) };
  });
  const foundations = new Map(lines.map((line) => [line, new Set<Line>()]));
  lines.forEach((a, position) => {
    for (const b of lines.slice(position + 1)) {
      const foundation = chooseFoundation(graph, a, b);
      if (foundation) foundations.get(foundation === a ? b : a)?.add(foundation);
    }
  });
  const owners = new Map(
    work.map((oid) => {
      const holders = lines.filter((line) => line.reach.has(oid));
      return [oid, holders.filter((line) => !holders.some((other) => foundations.get(line)?.has(other)))];
    }),
  );

  const lineages = lines.map((line): [string, Lineage] => {
    const ownersOf = (oid: string): Line[] => owners.get(oid) ?? [];
    const mine = line.work.filter((oid) => ownersOf(oid).length === 0 || ownersOf(oid).includes(line));
    const required = new Set(
      [...line.work].reverse().flatMap((oid) => ownersOf(oid).filter((owner) => foundations.get(line)?.has(owner))),
    );
    // A skill that only bundles others has nothing but its merges.
    const merges = [...line.spine].filter((oid) => ![...required].some((other) => other.reach.has(oid)));
    const own = mine.length > 0 || required.size === 0 ? mine : merges;
    const marks = own.filter((oid) => ownersOf(oid).length < 2);
    const requires = [...required].map(({ name }) => name);
    return [line.name, { reach: line.reach, own, marks: marks.length > 0 ? marks : own, requires }];
  });
  return new Map(lineages);
}

/** Of two skills that share commits, the one that the other is built on. Undefined when neither is. */
function chooseFoundation(graph: Graph, a: Line, b: Line): Line | undefined {
  const shared = a.work.filter((oid) => b.reach.has(oid));
  if (shared.length === 0) return undefined;
  const listRest = (line: Line): string[] => line.work.filter((oid) => !(a.reach.has(oid) && b.reach.has(oid)));
  const prefer = (score: (line: Line, other: Line) => number | boolean): Line | undefined =>
    score(a, b) === score(b, a) ? undefined : score(a, b) > score(b, a) ? a : b;
  const countOnSpine = (line: Line, other: Line): number =>
    [...line.spine].filter((oid) => other.reach.has(oid)).length;
  // Two names for one branch, or two skills that merged the same side branch.
  if (listRest(a).length + listRest(b).length === 0 || countOnSpine(a, b) + countOnSpine(b, a) === 0) return undefined;

  const subjects = [...a.reach].flatMap((oid) => (b.reach.has(oid) ? (graph.get(oid)?.subject ?? []) : []));
  return (
    prefer((line) => listRest(line).length === 0) ??
    prefer((line, other) => other.name.startsWith(line.name)) ??
    prefer(countOnSpine) ??
    // Both went on from one commit, and the graph cannot tell whose it is. Its message often does.
    prefer((line) => subjects.some((subject) => mentions(subject, line.branch))) ??
    prefer((line) => subjects.some((subject) => mentions(subject, line.name))) ??
    // A branch starts at its foundation's tip, so the foundation is the one that moved on later.
    prefer((line) => graph.get(listRest(line).at(-1) ?? '')?.time ?? 0)
  );
}

/** Whether `text` holds `name` as a whole word: `skill/telegram-swarm` does not mention `skill/telegram`. */
function mentions(text: string, name: string): boolean {
  return new RegExp(`(?<![\\w-])${escapeRegex(name)}(?![\\w/-]|\\.\\w)`, 'i').test(text);
}
