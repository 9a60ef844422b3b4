import { isLockfile } from '../../system/packages/lockfiles.js';
import { listParents } from '../../system/text/path-bytes.js';
import { compileKey, composeAccents, isGlob, normaliseKey, type PathMatcher } from './globs.js';
import { isNamedManifest, isProtectedFile } from './own-files.js';
import type { Manifest, RuleOptions } from './schema.js';
import { DEFAULT_STRATEGY, type Strategy } from './strategies.js';

/** One entry of the manifest's `rules`. */
export interface Rule extends RuleOptions {
  key: string;
  glob: boolean;
  matches: PathMatcher;
}

/** The `keys` of all the rules for a file, the weakest rule's first. */
export type KeyRules = [pattern: string, strategy: NonNullable<RuleOptions['keys']>[string]][];

/** Everything that the rules say about one file. */
export interface PathRule extends Omit<RuleOptions, 'mustPreserve' | 'mustNotAppear' | 'keys'> {
  strategy: Strategy;
  /** The rule that gave the strategy. Missing when it is a default. */
  key?: string;
  engine: boolean;
  keys?: KeyRules;
  /** True for a manifest or the state file, which no rule can open to upstream. */
  ownFile?: boolean;
}

const ENV_FILE = /(^|\/)\.env(\.[^/]*)?$/;
const ENV_SAMPLE = /\.(example|sample|template)(\.[^/]*)?$/;

/** `.env` and `.env.*`, but not their samples. */
export function isEnvFile(path: string): boolean {
  return ENV_FILE.test(path) && !ENV_SAMPLE.test(path);
}

function findDefaultStrategy(path: string): Strategy | undefined {
  if (isLockfile(path)) return 'lockfile-never';
  return isEnvFile(path) ? 'keep-ours' : undefined;
}

/** The manifest's rules, ready to be asked about paths. */
export class RuleSet {
  readonly rules: Rule[];
  private readonly manifest: Manifest;
  /** New path to old path, for files that moved since their rule was written. */
  private readonly formerPaths: ReadonlyMap<string, string>;
  private readonly literals = new Map<string, Rule[]>();
  private readonly globs: Rule[];
  private readonly positions: Map<Rule, number>;
  private readonly resolved = new Map<string, PathRule>();

  constructor(manifest: Manifest, formerPaths: ReadonlyMap<string, string> = new Map()) {
    this.manifest = manifest;
    this.formerPaths = formerPaths;
    this.rules = Object.entries(manifest.rules ?? {}).map(([typed, rule]) => {
      const key = normaliseKey(typed);
      const options = typeof rule === 'string' ? { strategy: rule } : rule;
      return { ...options, key, glob: isGlob(key), matches: compileKey(key) };
    });
    this.positions = new Map(this.rules.map((rule, position) => [rule, position]));
    this.globs = this.rules.filter((rule) => rule.glob);
    for (const rule of this.rules) this.literals.set(rule.key, [rule, ...(this.literals.get(rule.key) ?? [])]);
  }

  /** The same rules, applied also to where these files went (old path to new path). */
  follow(renames: ReadonlyMap<string, string>): RuleSet {
    if (renames.size === 0) return this;
    return new RuleSet(
      this.manifest,
      new Map([...this.formerPaths, ...Array.from(renames, ([a, b]) => [b, a] as const)]),
    );
  }

  /** These paths, and the paths that their files had before. */
  listNames(...paths: string[]): string[] {
    if (this.formerPaths.size === 0 && paths.length === 1) return paths;
    const names = new Set(paths);
    for (const name of names) names.add(this.formerPaths.get(name) ?? name);
    return [...names];
  }

  /** The rules for a file known by these names, strongest first: exact paths, then later globs and folders. */
  findRules(...paths: string[]): Rule[] {
    const names = this.listNames(...paths).map(composeAccents);
    const exact: Rule[] = [];
    const wide: Rule[] = [];
    for (const name of names) {
      const around = this.globs.filter((rule) => rule.matches(name));
      for (const folder of listParents(name)) around.push(...(this.literals.get(folder) ?? []));
      around.sort((a, b) => (this.positions.get(b) ?? 0) - (this.positions.get(a) ?? 0));
      exact.push(...(this.literals.get(name) ?? []));
      wide.push(...around);
    }
    return [...new Set([...exact, ...wide])];
  }

  /** Each setting comes from the strongest rule that has it. Give the fork's name for the file first. */
  resolve(...paths: string[]): Readonly<PathRule> {
    const key = paths.join('\0');
    const rule = this.resolved.get(key) ?? this.combine(paths);
    this.resolved.set(key, rule);
    return rule;
  }

  /** In the manifest's order, and each once. */
  listRegenerateCommands(): string[] {
    return [...new Set(this.rules.flatMap((rule) => rule.regenerate ?? []))];
  }

  private combine(paths: string[]): PathRule {
    const rules = this.findRules(...paths);
    const pick = <Key extends keyof RuleOptions>(key: Key): RuleOptions[Key] =>
      rules.find((rule) => rule[key] !== undefined)?.[key];
    const isProtected = paths.some((path) => isProtectedFile(path) || isNamedManifest(this.manifest, path));
    // `regenerate` takes the place of a strategy, so the strongest rule that has either one decides.
    const chosen = isProtected ? undefined : rules.find((rule) => rule.strategy ?? rule.regenerate);
    const byDefault = paths.map(findDefaultStrategy).find(Boolean);
    const strategy = chosen?.regenerate ? (byDefault ?? 'keep-ours') : (chosen?.strategy ?? byDefault);
    const keys = rules.toReversed().flatMap((rule) => Object.entries(rule.keys ?? {}));
    return {
      intent: pick('intent'),
      risk: pick('risk'),
      hops: isProtected ? false : pick('hops'),
      resolver: pick('resolver'),
      engine: pick('engine') ?? this.manifest.engine ?? true,
      strategy: isProtected ? 'keep-ours' : (strategy ?? DEFAULT_STRATEGY),
      onConflict: pick('onConflict'),
      keys: keys.length > 0 ? keys : undefined,
      regenerate: chosen?.regenerate,
      ownFile: isProtected || undefined,
      key: chosen?.key,
    };
  }
}
