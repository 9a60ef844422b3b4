import { CHANGERS, otherSide } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import { type Comparison, listOwnLines, SIDE_NAMES } from './comparison.js';
import type { Line } from './read-lines.js';

/** The folder and the name in the path of an import, in JavaScript or Go. */
const IMPORT =
  /^(?:import .*|export .* from |\} from |.*\brequire\(|(?:\w+ )?(?="[^"]*"$))["']([^"' ]*\/)([\w.-]+)["']/;

/** One side moved all that the file imports from a folder to another, and the other side imports more from the old one. */
export function findMovedImports(comparison: Comparison): Clash[] {
  const { kind, lines, edits } = comparison;
  if (kind !== 'code') return [];
  return CHANGERS.flatMap((mover) => {
    const removed = readImports(edits[mover].flatMap(({ start, end }) => lines.base.slice(start, end)));
    if (removed.length === 0) return [];
    const [before, after] = [readImports(lines.base), readImports(lines[mover])];
    const arrived = after.filter((own) => !before.some(({ path }) => path === own.path));
    const isMoved = ({ folder, name }: Import): boolean =>
      arrived.some((own) => own.name === name) && !after.some((own) => own.folder === folder);
    const emptied = new Set(removed.filter(isMoved).map(({ folder }) => folder));
    return listOwnLines(comparison, otherSide(mover)).flatMap((line) =>
      readImports([line])
        .filter(({ folder, path }) => emptied.has(folder) && !before.some((old) => old.path === path))
        .map(({ folder }) => ({
          line: line.at + 1,
          message: `has a new import from "${folder}", though ${SIDE_NAMES[mover]} moved the others from there`,
        })),
    );
  });
}

interface Import {
  path: string;
  folder: string;
  name: string;
}

function readImports(lines: Line[]): Import[] {
  return lines.flatMap(({ code }) => {
    const [, folder, name] = (code.includes('/') && IMPORT.exec(code)) || [];
    return folder && name ? { path: folder + name, folder, name } : [];
  });
}
