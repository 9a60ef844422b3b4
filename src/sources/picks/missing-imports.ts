import { posix } from 'node:path';
import { createImportResolver, type ImportResolver } from '../../audit/resolve-import.js';
import { snapshotTree } from '../../audit/snapshots.js';
import type { Snapshot } from '../../audit/types.js';
import { readModuleLinks } from '../../engine/index.js';
import type { ModuleLinks } from '../../engine/types.js';
import { readDependencyNames } from '../../plan/additions.js';
import type { ForkLayout } from '../../plan/picks/fork-layout.js';
import type { Plan } from '../../plan/types.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, isRegularFile, pathOf } from '../../system/git/trees.js';
import { decodeText } from '../../system/text/decode.js';
import { listParents } from '../../system/text/path-bytes.js';
import { escapeRegex } from '../../system/text/words.js';
import { findNewPathImports, hasPathImports } from './path-imports.js';
import type { Relocated } from './relocate.js';

/** Something that a feature starts to import, which upstream has and the fork lacks. */
export interface MissingImport {
  /** The fork's file. */
  importer: string;
  /** How a message names it. */
  what: string;
  /** The upstream file that is imported, or that declares the package. */
  path: string;
  /** A name that the file must contain, when having the file is not enough. */
  word?: string;
}

export interface Picked {
  plan: Plan;
  layout: ForkLayout;
  relocated: Relocated[];
  /** Upstream's tree just after the feature. */
  after: string;
}

/** The most modules to visit when following re-exports. */
const MOST_MODULES = 400;

export function mentions(text: string, word: string): boolean {
  return new RegExp(`(?<![\\w$])${escapeRegex(word)}(?![\\w$])`).test(text);
}

/** The modules of one tree. */
class Modules {
  readonly snapshot: Snapshot;
  readonly resolve: ImportResolver;
  private readonly parsed = new Map<string, Promise<{ text: string; links?: ModuleLinks }>>();

  constructor(repo: Repository, tree: string) {
    this.snapshot = snapshotTree(repo, tree);
    this.resolve = createImportResolver(this.snapshot);
  }

  /**
   * Follows re-exports from `path` to the file that exports `name`. A file that cannot be parsed is assumed to export
   * it.
   */
  async findExporter(path: string, name: string): Promise<string | undefined> {
    const queue = new Set([path]);
    for (const module of queue) {
      if (!this.parsed.has(module)) this.parsed.set(module, this.parse(module));
      const { text, links } = await (this.parsed.get(module) as ReturnType<Modules['parse']>);
      if (!links || queue.size > MOST_MODULES || links.exports.names.includes(name)) return module;
      if (!links.exports.open) continue;
      if (name === 'default' || mentions(text, name)) return module;
      for (const { specifier } of links.imports.filter(({ names }) => names.length === 0)) {
        const target = await this.resolve(module, specifier);
        if (target.kind === 'file') queue.add(target.path);
      }
    }
    return undefined;
  }

  /** The nearest `package.json` above `importer` that depends on the package. */
  async findDependent(importer: string, name: string): Promise<string | undefined> {
    for (const folder of ['.', ...listParents(importer)].reverse()) {
      const path = posix.join(folder, 'package.json');
      if ((await readDependencyNames(await this.snapshot.read(path)))?.includes(name)) return path;
    }
    return undefined;
  }

  private async parse(path: string): Promise<{ text: string; links?: ModuleLinks }> {
    const content = (await this.snapshot.read(path)) ?? Buffer.of();
    return { text: decodeText(content)?.text ?? '', links: await readModuleLinks(path, content) };
  }
}

export async function findMissingImports(
  repo: Repository,
  { plan, layout, relocated, after }: Picked,
): Promise<MissingImport[]> {
  const sides = { upstream: new Modules(repo, after), fork: new Modules(repo, plan.tree) };
  const changed = new Set(plan.files.filter((file) => file.result?.oid !== file.ours?.oid).map((file) => file.path));
  const changedByPick = new Set(
    relocated.filter(({ local }) => local && changed.has(pathOf(local))).map(({ change }) => pathOf(change)),
  );
  const missingImports: MissingImport[] = [];
  for (const { change, local } of relocated) {
    const { from, to } = change;
    if (!to || !local || !isRegularFile(to) || !changedByPick.has(to.path)) continue;
    const importer = pathOf(local);
    for (const wanted of await listNewImports(repo, from, to))
      missingImports.push(...(await checkImport(sides, { ...wanted, upstreamPath: to.path, importer })));
    for (const { what, path } of await listNewPathImports(repo, sides.upstream.snapshot, { from, to }))
      if (!layout.find(path) && !changedByPick.has(path)) missingImports.push({ importer, what, path });
  }
  return missingImports;
}

async function listNewImports(
  repo: Repository,
  from: Entry | undefined,
  to: Entry,
): Promise<{ specifier: string; names: string[] }[]> {
  const read = async (entry: Entry | undefined): Promise<ModuleLinks['imports']> =>
    (entry &&
      isRegularFile(entry) &&
      (await readModuleLinks(entry.path, await repo.objects.readBlob(entry.oid)))?.imports) ||
    [];
  const before = await read(from);
  const now = await read(to);
  return now.flatMap(({ specifier, names }) => {
    const old = before.filter((other) => other.specifier === specifier);
    const added = names.filter((name) => !old.some((other) => other.names.includes(name)));
    return old.length === 0 || added.length > 0 ? [{ specifier, names: added }] : [];
  });
}

async function checkImport(
  { upstream, fork }: Record<'upstream' | 'fork', Modules>,
  wanted: { specifier: string; names: string[]; upstreamPath: string; importer: string },
): Promise<MissingImport[]> {
  const { specifier, names, upstreamPath, importer } = wanted;
  const theirs = await upstream.resolve(upstreamPath, specifier);
  const ours = await fork.resolve(importer, specifier);
  if (theirs.kind === 'package') {
    const path = await upstream.findDependent(upstreamPath, theirs.name);
    const isLacking = path && ours.kind === 'package' && !(await fork.findDependent(importer, theirs.name));
    return isLacking ? [{ importer, what: `the package ${theirs.name}`, path, word: `"${theirs.name}"` }] : [];
  }
  if (theirs.kind === 'missing') return [];
  if (ours.kind !== 'file') return [{ importer, what: `"${specifier}"`, path: theirs.path }];
  const missingImports: MissingImport[] = [];
  for (const name of names) {
    const path = !(await fork.findExporter(ours.path, name)) && (await upstream.findExporter(theirs.path, name));
    if (path) missingImports.push({ importer, what: `${name} from "${specifier}"`, path, word: name });
  }
  return missingImports;
}

async function listNewPathImports(
  repo: Repository,
  upstream: Snapshot,
  { from, to }: { from?: Entry; to: Entry },
): Promise<{ what: string; path: string }[]> {
  if (!hasPathImports(to.path)) return [];
  const [before, now, paths] = await Promise.all([readText(repo, from), readText(repo, to), upstream.list()]);
  return findNewPathImports(to.path, { before, now }, paths);
}
