/** One content that a path has had. Where the path has no file, `oid` is empty. */
export interface Version {
  file: UpstreamFile;
  oid: string;
  mode: string;
  /** How unlikely it is that the project came from this version. Each match overwrites it. */
  cost: number;
}

export interface UpstreamFile {
  path: string;
  versions: Map<string, Version>;
  absent: Version;
}

export interface Commit {
  oid: string;
  tree: string;
  /** In seconds. */
  time: number;
  parents: Commit[];
  /** Its position in `History.commits`. */
  index: number;
  /** How many first parents lie below it. */
  depth: number;
  /** What it changes in its first parent: `before[i]` becomes `after[i]`. */
  before: Version[];
  after: Version[];
}

export interface History {
  /** Parents come before their children. */
  commits: Commit[];
  byId: Map<string, Commit>;
  files: Map<string, UpstreamFile>;
}

/** The files that differ between two commits, each with its version in both. A missing commit has no files. */
export function compareCommits(a: Commit | undefined, b: Commit | undefined): [Version, Version][] {
  // Follow both commits' first parents until they meet. For each changed file, `top` has its newest version on that
  // side, and `bottom` its version where they meet.
  const left = { commit: a, top: new Map<UpstreamFile, Version>() };
  const right = { commit: b, top: new Map<UpstreamFile, Version>() };
  const bottom = new Map<UpstreamFile, Version>();
  while (left.commit !== right.commit) {
    const side = (left.commit?.depth ?? -1) > (right.commit?.depth ?? -1) ? left : right;
    const { before, after, parents } = side.commit as Commit;
    after.forEach((version, i) => {
      if (!side.top.has(version.file)) side.top.set(version.file, version);
      bottom.set(version.file, before[i] as Version);
    });
    side.commit = parents[0];
  }
  const pairs = Array.from(bottom, ([file, met]): [Version, Version] => [
    left.top.get(file) ?? met,
    right.top.get(file) ?? met,
  ]);
  return pairs.filter(([first, second]) => first !== second);
}

export function listVersions(commit: Commit): Version[] {
  return compareCommits(undefined, commit).map(([, version]) => version);
}

/** The tips and their first parents, newest first: the commits that the branches themselves have pointed to. */
export function listMainLines(tips: Commit[]): Set<Commit> {
  const found = new Set(tips);
  for (const { parents } of found) if (parents[0]) found.add(parents[0]);
  return found;
}

/** `commit` and all that descend from it. */
export function listDescendants({ commits }: History, commit: Commit): Set<Commit> {
  const found = new Set([commit]);
  for (const later of commits.slice(commit.index + 1)) {
    if (later.parents.some((parent) => found.has(parent))) found.add(later);
  }
  return found;
}

export function listAncestors(tip: Commit | undefined): Set<Commit> {
  const found = new Set(tip ? [tip] : []);
  for (const commit of found) for (const parent of commit.parents) found.add(parent);
  return found;
}
