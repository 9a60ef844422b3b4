import { describeGitFailure, describeStartFailure } from '../../../system/git/git.js';
import type { Repository } from '../../../system/git/repository.js';
import { decodeLatin1Path } from '../../../system/text/path-bytes.js';
import type { Commit, History, UpstreamFile, Version } from './history.js';

const LOG = [
  ...['log', '--stdin', '--raw', '-z', '--root', '--no-abbrev', '--no-renames', '--diff-merges=first-parent'],
  ...['--no-color', '--no-show-signature', '--no-notes', '--no-mailmap', '--no-decorate', '--no-relative'],
  ...['--ignore-submodules=none', '--encoding=UTF-8', '--date-order', '--reverse', '--format=%H %T %ct %P'],
];

/** Every version of every file in the history of `tips`, from one git process and without reading any file. */
export function readHistory(repo: Repository, tips: string[]): Promise<History> {
  return new Promise((resolve, reject) => {
    const parser = new LogParser();
    // Into a pipe, git would otherwise write once for each commit.
    const child = repo.git.start(LOG, { env: { GIT_FLUSH: '0' } });
    let stderr = '';
    child.stdout.on('data', (chunk: Buffer) => parser.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => {
      stderr += chunk.toString('utf8');
    });
    child.on('error', (error) => reject(describeStartFailure(error)));
    child.on('close', (status) => {
      if (status === 0) resolve(parser.history);
      else reject(describeGitFailure(LOG, { status: status ?? 128, stdout: Buffer.of(), stderr }));
    });
    child.stdin.end(`${tips.join('\n')}\n`);
  });
}

/** Reads the log while git is still writing it. */
export class LogParser {
  readonly history: History = { commits: [], byId: new Map(), files: new Map() };
  /**
   * Keyed by the path's raw bytes. `last` is the version seen most recently, which the next change nearly always starts
   * from.
   */
  private readonly files = new Map<string, { file: UpstreamFile; last: Version }>();
  private rest: Buffer = Buffer.of();

  push(chunk: Buffer): void {
    const bytes = Buffer.concat([this.rest, chunk]);
    const text = bytes.toString('latin1');
    let commit = this.history.commits.at(-1);
    let at = 0;
    for (let end = text.indexOf('\0'); end !== -1; end = text.indexOf('\0', at)) {
      if (text[at] === '\n') at++;
      if (text[at] !== ':' || !commit) {
        commit = this.addCommit(text.slice(at, end));
        at = end + 1;
        continue;
      }
      // `:<mode> <mode> <id> <id> <status>`, then the path.
      const pathEnd = text.indexOf('\0', end + 1);
      if (pathEnd === -1) break;
      const name = text.slice(end + 1, pathEnd);
      const seen = this.files.get(name) ?? this.addFile(name);
      const { file, last } = seen;
      // Each mode has six digits, so the two ids start at fixed offsets.
      const before = at + 15;
      const after = before + commit.oid.length + 1;
      const continues = last.oid !== '' && text.startsWith(last.oid, before) && text.startsWith(last.mode, at + 1);
      commit.before.push(
        continues ? last : findVersion(file, text.slice(at + 1, at + 7), text.slice(before, after - 1)),
      );
      seen.last = findVersion(file, text.slice(at + 8, at + 14), text.slice(after, end - 2));
      commit.after.push(seen.last);
      at = pathEnd + 1;
    }
    this.rest = bytes.subarray(at);
  }

  private addCommit(header: string): Commit {
    const { commits, byId } = this.history;
    const [oid = '', tree = '', time, ...ids] = header.split(' ');
    const parents = ids.flatMap((id) => byId.get(id) ?? []);
    const depth = (parents[0]?.depth ?? -1) + 1;
    const commit = { oid, tree, time: Number(time), parents, index: commits.length, depth, before: [], after: [] };
    commits.push(commit);
    byId.set(oid, commit);
    return commit;
  }

  private addFile(name: string): { file: UpstreamFile; last: Version } {
    const file = { path: decodeLatin1Path(name), versions: new Map() } as UpstreamFile;
    file.absent = { file, oid: '', mode: '', cost: 0 };
    const seen = { file, last: file.absent };
    this.history.files.set(file.path, file);
    this.files.set(name, seen);
    return seen;
  }
}

function findVersion(file: UpstreamFile, mode: string, oid: string): Version {
  if (mode === '000000') return file.absent;
  const key = mode === '100644' ? oid : mode + oid;
  let version = file.versions.get(key);
  if (!version) {
    version = { file, oid, mode, cost: 0 };
    file.versions.set(key, version);
  }
  return version;
}
