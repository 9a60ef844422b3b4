import { posix } from 'node:path';
import { compileMembers, PNPM_WORKSPACE_FILE } from '../../system/packages/workspace-members.js';
import { decodeText } from '../../system/text/decode.js';
import { isRecord } from '../../system/text/is-record.js';
import { listParents } from '../../system/text/path-bytes.js';
import type { Snapshot } from '../types.js';
import { listStrings, matchPattern, readConfig } from './read-config.js';

interface Package {
  folder: string;
  data: Record<string, unknown>;
}

/** Where a package says that an import leads. An empty list of `stems` means that the package refuses the import. */
export interface Route {
  folder: string;
  stems: string[];
}

const DEPENDENCY_TABLES = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
const LOCAL_RANGE = /^(\*$|(workspace|file|link|portal):)/;
/** Conditions nest, but no real package goes deeper. */
const MOST_CONDITIONS = 8;

/** What the `package.json` files of one snapshot say about imports. Each is read once. */
export class Packages {
  private readonly snapshot: Snapshot;
  private readonly files: Set<string>;
  private readonly known = new Map<string, Promise<Package>>();
  private workspace?: Promise<Package[]>;

  constructor(snapshot: Snapshot, files: Set<string>) {
    this.snapshot = snapshot;
    this.files = files;
  }

  /** For `#name`. Undefined when it stands for an installed package. */
  async routeSubpathImport(importer: string, specifier: string): Promise<Route | undefined> {
    const [nearest] = await this.listAbove(importer);
    // Nuxt and some bundlers give `#` aliases of their own.
    if (!nearest || !isRecord(nearest.data.imports)) return undefined;
    const targets = expand(nearest.data.imports, specifier);
    const own = targets.filter((target) => target.startsWith('.'));
    return own.length === 0 && targets.length > 0 ? undefined : toRoute(nearest, own);
  }

  /** For a package of the workspace, or one that imports itself by name. */
  async routePackage(importer: string, name: string, specifier: string): Promise<Route | undefined> {
    this.workspace ??= this.listWorkspace();
    const [nearest] = await this.listAbove(importer);
    const itself = nearest?.data.exports ? [nearest] : [];
    const found = [...itself, ...(await this.workspace)].find(({ data }) => data.name === name);
    if (!found) return undefined;
    const subpath = `.${specifier.slice(name.length)}`;
    const { exports, source, types, module, main } = found.data;
    if (exports === undefined || exports === null) {
      const entries = listStrings([source, module, main, types]);
      return toRoute(found, subpath === '.' && entries.length > 0 ? entries : [subpath]);
    }
    const bySubpath = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
    return toRoute(found, expand(bySubpath ? exports : { '.': exports }, subpath));
  }

  /** True when a `package.json` above the importer takes the package from outside the project. */
  async isInstalled(importer: string, name: string): Promise<boolean> {
    const tables = (await this.listAbove(importer)).flatMap(({ data }) => DEPENDENCY_TABLES.map((key) => data[key]));
    return tables.filter(isRecord).some((table) => listStrings(table[name]).some((range) => !LOCAL_RANGE.test(range)));
  }

  /** The nearest first. */
  private listAbove(path: string): Promise<Package[]> {
    const folders = ['.', ...listParents(path)].reverse();
    return Promise.all(
      folders.filter((folder) => this.files.has(posix.join(folder, 'package.json'))).map((folder) => this.read(folder)),
    );
  }

  private read(folder: string): Promise<Package> {
    const reading =
      this.known.get(folder) ??
      readConfig(this.snapshot, posix.join(folder, 'package.json')).then((data = {}) => ({ folder, data }));
    this.known.set(folder, reading);
    return reading;
  }

  private async listWorkspace(): Promise<Package[]> {
    const pnpmWorkspace = decodeText((await this.snapshot.read(PNPM_WORKSPACE_FILE)) ?? Buffer.of())?.text ?? '';
    const isMember = compileMembers((await this.read('.')).data, pnpmWorkspace);
    const folders = [...this.files].filter((path) => path.endsWith('/package.json')).map(posix.dirname);
    return Promise.all(folders.filter(isMember).map((folder) => this.read(folder)));
  }
}

/** The targets under every condition, since the project's tools may use any of them. */
function expand(patterns: Record<string, unknown>, specifier: string): string[] {
  const match = matchPattern(patterns, specifier);
  const flatten = (value: unknown, depth: number): string[] => {
    if (typeof value === 'string') return [value.split('*').join(match?.star)];
    const isNested = typeof value === 'object' && value !== null && depth < MOST_CONDITIONS;
    return isNested ? Object.values(value).flatMap((inner) => flatten(inner, depth + 1)) : [];
  };
  return flatten(match?.targets, 0);
}

function toRoute({ folder }: Package, targets: string[]): Route {
  return { folder, stems: targets.map((target) => posix.join(folder, target)) };
}
