export interface Area<Item> {
  /** `src/app/`, `at the top`, or `elsewhere` for what did not fit. */
  label: string;
  members: Item[];
}

interface Folder<Item> {
  prefix: string;
  members: Item[];
  /** This folder is not split any further. */
  leaf?: boolean;
}

function split<Item extends { path: string }>({ prefix, members }: Folder<Item>): Folder<Item>[] {
  const children = new Map<string, Folder<Item>>();
  for (const item of members) {
    const end = item.path.indexOf('/', prefix.length);
    const key = end === -1 ? prefix : item.path.slice(0, end + 1);
    const child = children.get(key) ?? { prefix: key, members: [], leaf: end === -1 };
    children.set(key, child);
    child.members.push(item);
  }
  return [...children.values()];
}

/**
 * Groups files into at most `most` folders, heaviest first. A large folder is split into its subfolders while there is
 * room.
 */
export function divideByFolder<Item extends { path: string }>(
  items: Item[],
  most: number,
  weigh: (item: Item) => number = () => 1,
): Area<Item>[] {
  const weightOf = (members: Item[]): number => members.reduce((sum, item) => sum + weigh(item), 0);
  const rank = (folders: Folder<Item>[]): Folder<Item>[] =>
    folders.toSorted((a, b) => weightOf(b.members) - weightOf(a.members) || (a.prefix < b.prefix ? -1 : 1));
  const large = (2 * weightOf(items)) / most;
  let folders = rank(split({ prefix: '', members: items }));
  for (;;) {
    const next = folders.find(({ leaf, members }) => !leaf && members.length > 1 && weightOf(members) > large);
    if (!next) break;
    const opened = rank([...folders.filter((folder) => folder !== next), ...split(next)]);
    const overflowWeight =
      opened.length > most ? weightOf(opened.slice(most - 1).flatMap(({ members }) => members)) : 0;
    // Do not split a folder if that would push more than a sixth of the weight into "elsewhere".
    if (overflowWeight > weightOf(items) / 6 && opened.length > folders.length) next.leaf = true;
    else folders = opened;
  }
  const shown = folders.length > most ? folders.slice(0, most - 1) : folders;
  const rest = folders.slice(shown.length).flatMap(({ members }) => members);
  return [
    ...shown.map(({ prefix, members }) => ({ label: prefix || 'at the top', members })),
    ...(rest.length > 0 ? [{ label: 'elsewhere', members: rest }] : []),
  ];
}
