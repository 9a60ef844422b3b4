import { measureText, showPath } from '../../system/text/terminal.js';

/** Paths that share a cause. */
export interface NamedGroup {
  label: string;
  paths: string[];
}

/** Paths that are written after their folder, and without it. */
interface Run {
  folder: string;
  names: string[];
}

const MARGIN = '  ';
const DEEPER = '    ';

/** Groups paths by their labels, in the order in which the labels first appear. */
export function groupPaths(entries: { label: string; path: string }[]): NamedGroup[] {
  return [...groupBy(entries, ({ label }) => label)].map(([label, members]) => ({
    label,
    paths: [...new Set(members.map(({ path }) => showPath(path)))],
  }));
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const members = groups.get(keyOf(item)) ?? [];
    groups.set(keyOf(item), members);
    members.push(item);
  }
  return groups;
}

/** `lead` and then the words, as many to a line as fit. A word is never broken, so that a search finds it. */
export function packWords(lead: string, words: string[], width: number, margin = DEEPER): string[] {
  const lines = [lead];
  for (const [i, word] of words.entries()) {
    const piece = i < words.length - 1 ? `${word},` : word;
    const longer = `${lines.at(-1)} ${piece}`;
    if (measureText(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(margin + piece);
  }
  return lines.map((line) => line.trimEnd());
}

/** Two ways to name every path of the groups: under their folders, which is the shorter, and each in full. */
export function nameEveryPath(groups: NamedGroup[], width: number): [byFolder: string[], inFull: string[]] {
  const writeInFull = ({ label, paths }: NamedGroup): string[] => packWords(`${MARGIN}${label}:`, paths, width);
  const writeByFolder = (group: NamedGroup): string[] => {
    const runs = divideIntoRuns(group.paths, width);
    const loose = runs.flatMap(({ folder, names }) => (folder ? [] : names));
    const lines = [
      ...writeInFull({ ...group, paths: loose }),
      ...runs.flatMap((run) => (run.folder ? writeRun(run, width) : [])),
    ];
    return lines.length < writeInFull(group).length ? lines : writeInFull(group);
  };
  return [groups.flatMap(writeByFolder), groups.flatMap(writeInFull)];
}

function writeRun({ folder, names }: Run, width: number): string[] {
  return packWords(`${DEEPER}in ${folder}:`, names, width, DEEPER + MARGIN);
}

/** A subfolder with several files gets a run of its own if that takes fewer lines than repeating its name does. */
function divideIntoRuns(paths: string[], width: number): Run[] {
  const folder = findCommonFolder(paths);
  const staying: string[] = [];
  const apart: Run[] = [];
  const subfolders = groupBy(paths, (path) => path.slice(0, path.indexOf('/', folder.length) + 1) || path);
  for (const members of subfolders.values()) {
    const names = members.map((path) => path.slice(folder.length));
    const runs = members.length > 2 ? divideIntoRuns(members, width) : [];
    const linesApart = runs.flatMap((run) => writeRun(run, width)).length;
    if (runs.length > 0 && linesApart < writeRun({ folder: '', names }, width).length) apart.push(...runs);
    else staying.push(...names);
  }
  return staying.length > 0 ? [{ folder, names: staying }, ...apart] : apart;
}

/** With its final slash. Empty when the paths share none. */
function findCommonFolder([first = '', ...others]: string[]): string {
  let folder = first.slice(0, first.lastIndexOf('/') + 1);
  while (others.some((path) => !path.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}
