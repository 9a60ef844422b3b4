import type { Plan } from '../../../plan/types.js';
import { toForkPath, toUpstreamPath } from '../../../project/folder.js';
import type { ConflictCommit, Party } from '../../../report/conflicts/types.js';
import type { Repository } from '../../../system/git/repository.js';
import { decodeLatin1Path } from '../../../system/text/path-bytes.js';

/** One run of changed lines, without the spaces around each. */
export interface LineEdit {
  removed: string[];
  added: string[];
}

export interface LoggedCommit extends ConflictCommit {
  /** By path. A binary file has no edits. */
  files: Map<string, LineEdit[]>;
}

/** These bound the time that a long history or a huge file can take. */
const MOST_COMMITS = 1000;
const LARGEST_DIFFED = 'core.bigFileThreshold=1m';

/** What each of one side's own commits did to these paths, newest first. One git process reads it all. */
export async function readSideLog(
  repo: Repository,
  plan: Plan,
  party: Party,
  paths: string[],
): Promise<LoggedCommit[]> {
  const into = party === 'theirs' ? plan.into : undefined;
  const pathspecs = paths
    .filter((path) => !path.includes('\n'))
    .map((path) => `:(top,literal)${toUpstreamPath(into, path)}`);
  if (pathspecs.length === 0) return [];
  const { commits } = plan;
  const range = [commits[party], `^${commits.base}`, ...(party === 'ours' ? [`^${commits.theirs}`] : [])];
  const format = ['--format=%x00%H %s', '--raw', '--patch', '--unified=0', '--inter-hunk-context=0', '--no-prefix'];
  const plain = ['--no-color', '--no-ext-diff', '--no-textconv', '--no-show-signature', '--no-follow', '--no-relative'];
  const walk = ['--no-merges', '--topo-order', '--root', '-M', `-n${MOST_COMMITS}`, '--stdin'];
  // A shallow or partial clone may lack some history. The conflict is then explained with what git could read.
  const { stdout } = await repo.git.attempt(['log', ...format, ...plain, '--submodule=short', ...walk], {
    input: `${[...range, '--', ...pathspecs].join('\n')}\n`,
    config: ['core.quotePath=true', LARGEST_DIFFED],
  });
  return parseLog(stdout.toString('utf8')).map(({ files, ...commit }) => ({
    ...commit,
    files: new Map(Array.from(files, ([path, edits]) => [toForkPath(into, path), edits])),
  }));
}

function parseLog(output: string): LoggedCommit[] {
  const log: LoggedCommit[] = [];
  let files: LoggedCommit['files'] = new Map();
  let path = '';
  let edit: LineEdit | undefined;
  for (const line of output.split('\n')) {
    if (line.startsWith('\0')) {
      const [commit = '', ...words] = line.slice(1).split(' ');
      files = new Map();
      edit = undefined;
      log.push({ commit, subject: words.join(' '), files });
    } else if (line.startsWith(':')) {
      for (const name of line.split('\t').slice(1)) files.set(unquote(name), []);
    } else if (line.startsWith('diff --git ')) {
      edit = undefined;
    } else if (line.startsWith('@@ ')) {
      edit = { removed: [], added: [] };
      files.get(path)?.push(edit);
    } else if (edit) {
      if (line.startsWith('-')) edit.removed.push(line.slice(1).trim());
      if (line.startsWith('+')) edit.added.push(line.slice(1).trim());
    } else if (/^(---|\+\+\+) (?!\/dev\/null$)/.test(line)) {
      // git ends the name with a tab when it holds a space.
      path = unquote(line.slice(4).replace(/\t$/, ''));
    }
  }
  return log;
}

/** git writes an unusual path as a C string, with each byte that is not ASCII in octal. */
function unquote(name: string): string {
  if (!name.startsWith('"')) return name;
  const bytes = name
    .slice(1, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code.replace('t', '\t'),
    );
  return decodeLatin1Path(bytes);
}
