import { posix } from 'node:path';
import picomatch from 'picomatch';
import { isRecord } from '../text/is-record.js';

/** The file in which pnpm lists a workspace's members. The other managers list them in `package.json`. */
export const PNPM_WORKSPACE_FILE = 'pnpm-workspace.yaml';

/** Makes the test of whether a folder, given from the top of a JavaScript workspace, is one of its members. */
export function compileMembers(
  packageJson: { workspaces?: unknown } | undefined,
  pnpmWorkspace: string,
): (folder: string) => boolean {
  const { workspaces } = packageJson ?? {};
  const listed = isRecord(workspaces) ? workspaces.packages : workspaces;
  const globs = [...(Array.isArray(listed) ? listed : []), ...listPnpmGlobs(pnpmWorkspace)]
    .filter((glob) => typeof glob === 'string')
    .map((glob) => ({
      excludes: glob.startsWith('!'),
      matches: picomatch(posix.join(glob.replace(/^!/, ''), '.').replace(/(?<=.)\/$/, '')),
    }));
  return (folder) => {
    const matching = globs.filter(({ matches }) => matches(folder));
    return matching.length > 0 && !matching.some(({ excludes }) => excludes);
  };
}

/** `packages` is a plain list of strings, in block or in flow style, so a YAML parser need not be loaded for it. */
function listPnpmGlobs(text: string): string[] {
  const [, list = ''] = /^packages:(.*(?:\r?\n(?:[ \t\]-].*)?)*)/m.exec(text.replace(/(^|\s)#.*/g, '')) ?? [];
  const words = Array.from(list.matchAll(/"([^"]+)"|'([^']+)'|([^\s,[\]]+)/g), (match) => match.slice(1).join(''));
  return words.filter((word) => word !== '-');
}
