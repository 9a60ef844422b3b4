import type { Transforms } from '../../project/manifest/sections/template.js';
import type { Foldable } from '../../report/terminal/page.js';
import { renderList } from '../../report/terminal/sections.js';
import { dim, showPath } from '../../system/text/terminal.js';

export function renderTransforms(title: string, transforms: Transforms | null): Foldable | undefined {
  const { rename = [], replace = [], stripKeys = {}, exclude = [] } = transforms ?? {};
  return renderList(title, [
    ...[rename].flat().map(({ from, to, except }) => {
      return `Rename ${from} to ${to} in contents and paths${except ? dim(`, but not in ${except.map(showPath).join(', ')}`) : ''}`;
    }),
    ...replace.map(({ from, to }) =>
      from === to ? `Keep ${JSON.stringify(from)}` : `Replace ${JSON.stringify(from)} with ${JSON.stringify(to)}`,
    ),
    ...Object.entries(stripKeys).map(([path, keys]) => `Strip ${keys.join(', ')} from ${showPath(path)}`),
    ...exclude.map((path) => `Leave out ${showPath(path)}`),
  ]);
}
