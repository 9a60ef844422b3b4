import { readdirSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';
import { listOwnReleases, type Release } from '../../project/releases.js';
import { compareVersions } from '../../project/versions.js';
import { findChain, findNewest, type Span } from '../../sources/hops/chain.js';
import { HOP_FOLDERS, isHopFileName, isInHopFolder } from '../../sources/hops/folders.js';
import { describeTwins, listSourcePaths, readTemplateFile } from '../../sources/hops/hop-files.js';
import { conformHop, type HopFile, parseHopFile } from '../../sources/hops/parse-hop.js';
import type { Hop } from '../../sources/hops/schema.js';
import { hasHash, hashContent } from '../../sources/hops/whole-file.js';
import { ForklineError, refuse } from '../../system/errors.js';
import { readIfPresent, statIfPresent } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import { folderOf } from '../../system/text/path-bytes.js';

export interface ValidateHopsOptions extends CommonOptions {
  /** Hop files, or folders of them. Default: `.forkline/hops` and `.blakeupgrade`. */
  paths?: string[];
}

export interface HopProblem {
  /** Null for a problem of the chain as a whole. */
  file: string | null;
  /** An error would make `upgrade` refuse. */
  severity: 'error' | 'warning';
  message: string;
  hints: string[];
}

export interface HopsReport {
  ok: boolean;
  hops: (Span & { file: string; operations: number })[];
  problems: HopProblem[];
}

/** For a template's author: checks the hops in the work tree against the repository's files and tags. */
export async function validateHops(options: ValidateHopsOptions = {}): Promise<HopsReport> {
  const repo = await openRepositoryFor(options);
  const releases = await listOwnReleases(repo);
  const problems: HopProblem[] = [];
  const hops: HopsReport['hops'] = [];
  const seen: HopFile[] = [];
  for (const file of listFiles(repo, options)) {
    try {
      const parsed = await parseHopFile(file, readIfPresent(resolve(repo.root, file)) ?? Buffer.of());
      if (!parsed) {
        const severity = options.paths?.length ? 'error' : 'warning';
        problems.push({ file, severity, message: 'it has no "from", "to" or "ops", so it is not a hop.', hints: [] });
        continue;
      }
      const { from, to } = parsed;
      const twin = seen.find((one) => one.from === from && one.to === to && folderOf(one.file) === folderOf(file));
      if (twin) throw describeTwins(parsed, twin);
      seen.push(parsed);
      const hop = conformHop(parsed);
      hops.push({ file, from, to, operations: hop.ops.length });
      problems.push(...(await compareWithTemplate(repo, releases, file, hop)));
    } catch (error) {
      if (!(error instanceof ForklineError) || error.code !== 'bad-hop') throw error;
      problems.push({ file, severity: 'error', message: error.message.slice(`${file}: `.length), hints: error.hints });
    }
  }
  if (!options.paths?.length) problems.push(...findGaps(seen, releases));
  hops.sort((a, b) => compareVersions(a.from, b.from) || compareVersions(a.to, b.to));
  return { ok: problems.every((problem) => problem.severity !== 'error'), hops, problems };
}

/** Paths from the top of the repository, for those that are in it. */
function listFiles({ root }: Repository, options: ValidateHopsOptions): string[] {
  const named = (options.paths ?? []).map((path) => resolve(resolveFolder(options), path));
  const missing = named.find((path) => !statIfPresent(path));
  if (missing) throw refuse('no-hops', `${missing} does not exist.`, 'Name a hop file, or a folder of them.');
  const files = (named.length > 0 ? named : HOP_FOLDERS.map((folder) => join(root, folder))).flatMap((path) => {
    if (!statIfPresent(path)?.isDirectory()) return named.includes(path) ? [path] : [];
    const entries = readdirSync(path, { withFileTypes: true });
    return entries
      .flatMap((entry) => (entry.isFile() && isHopFileName(entry.name) ? join(path, entry.name) : []))
      .sort();
  });
  if (files.length === 0) {
    const place = (options.paths?.length ? options.paths : HOP_FOLDERS).join(' or ');
    throw refuse('no-hops', `There are no hops in ${place}.`, 'Draft one with `forkline hops generate <from> <to>`.');
  }
  return [...new Set(files)].map((file) => {
    const inside = relative(root, file);
    return (inside.startsWith('..') || isAbsolute(inside) ? file : inside).replaceAll('\\', '/');
  });
}

async function compareWithTemplate(
  repo: Repository,
  releases: Release[],
  file: string,
  hop: Hop,
): Promise<HopProblem[]> {
  const problems: HopProblem[] = [];
  const add = (severity: HopProblem['severity'], message: string, ...hints: string[]): number =>
    problems.push({ file, severity, message, hints });
  const from = releases.find(({ version }) => version === hop.from);
  const to = releases.find(({ version }) => version === hop.to);
  if (!to && releases.length > 0)
    add('warning', `${hop.to} has no tag. Users get this hop once it, or a later release, has one.`);

  const exists = async (path: string): Promise<boolean> =>
    Boolean(statIfPresent(resolve(repo.root, path))?.isFile() || (await readTemplateFile(repo, to?.commit, path)));
  for (const [i, op] of hop.ops.entries()) {
    if (!('fromTemplate' in op)) continue;
    if (!(await Promise.all(listSourcePaths(file, op.fromTemplate).map(exists))).includes(true)) {
      add('error', `ops[${i}].fromTemplate "${op.fromTemplate}" is not a file of the template.`);
    }
    if (isInHopFolder(op.to))
      add('warning', `ops[${i}] writes into the folder of hops.`, 'Say where it goes with "to".');
    const hash = op.op === 'replaceFile' && op.guards?.expectedBaseVersionHash;
    const old = hash && (await readTemplateFile(repo, from?.commit, op.to));
    if (hash && old && !hasHash(old.content, hash)) {
      const message = `ops[${i}] expects another ${op.to} than ${from?.tag} has, so untouched copies count as customised.`;
      add('warning', message, `Its hash there is ${hashContent(old.content)}`);
    }
  }
  return problems;
}

function findGaps(hops: Span[], releases: Release[]): HopProblem[] {
  const stable = releases.map((release) => release.version).filter((version) => !version.includes('-'));
  const to = findNewest([...hops.map((hop) => hop.to), ...stable]) ?? '';
  const starts = [...new Set(hops.map((hop) => hop.from))].sort(compareVersions);
  const gaps = starts.flatMap((from) => findChain(hops, { from, to }).gaps.map((gap) => `${gap.from} to ${gap.to}`));
  return [...new Set(gaps)].map((gap) => ({
    file: null,
    severity: 'warning',
    message: `No hop leads from ${gap}, so --hops-only cannot pass there.`,
    hints: ['If those releases need no step, add a hop with "ops": [].'],
  }));
}
