import { messageOf } from '../../system/errors.js';
import { decodeText } from '../../system/text/decode.js';
import { isRecord } from '../../system/text/is-record.js';
import { conform } from './conform.js';
import { normaliseKey } from './globs.js';
import { LIMITS } from './limits.js';
import { MANIFEST_FILES } from './own-files.js';
import { readPackageKey } from './package-key.js';
import { chooseFormat, describeBadFile, parseData } from './parse-data.js';
import { compileRegex, PATTERN_LISTS, type PatternList } from './patterns.js';
import { type Manifest, manifestSchema, type Pattern } from './schema.js';
import { requireNothingIgnored } from './shadowed.js';

/** Reads a file from a commit, a work tree or anywhere else. */
export type ReadFile = (path: string) => Promise<Uint8Array | undefined>;

export interface ManifestSource {
  file: string;
  content: Uint8Array;
}

export interface LoadedManifest {
  file: string;
  manifest: Manifest;
  /** True when `--config` named the file, now or at `install`. */
  named?: boolean;
}

/** A package.json is a manifest only when it has the "forkline" key. */
export function holdsManifest({ file, content }: ManifestSource): boolean {
  return file !== 'package.json' || readPackageKey(content) !== undefined;
}

/** Every one of `places` that holds a manifest. The first governs. */
export async function findManifests(
  read: ReadFile,
  places: readonly string[] = MANIFEST_FILES,
): Promise<ManifestSource[]> {
  const contents = await Promise.all(places.map((place) => read(place)));
  return places.flatMap((file, i) => {
    const content = contents[i];
    return content && holdsManifest({ file, content }) ? [{ file, content }] : [];
  });
}

export async function loadManifest(read: ReadFile): Promise<LoadedManifest | undefined> {
  return parseFirstManifest(await findManifests(read));
}

/** For a template: reads only the manifest that governs. A second one is its author's to mend, and does not stop a project that copies it. */
export async function loadFirstManifest(read: ReadFile): Promise<LoadedManifest | undefined> {
  return parseFirstManifest((await findManifests(read)).slice(0, 1));
}

/** Parses the manifest that governs, and makes sure that none of the others holds rules which it lacks. */
export async function parseFirstManifest([first, ...others]: ManifestSource[]): Promise<LoadedManifest | undefined> {
  if (!first) return undefined;
  const loaded = { file: first.file, manifest: await parseManifest(first) };
  for (const other of others.filter(({ content }) => decodeText(content)?.text.trim() !== '')) {
    requireNothingIgnored(loaded, { file: other.file, manifest: await parseManifest(other) });
  }
  return loaded;
}

/** Whether a file is in the format of OpenClaw forks, wherever it lies. */
export function isMergeManifest(file: string | undefined): boolean {
  return /(^|[/\\])MERGE_MANIFEST\.json$/.test(file ?? '');
}

export async function parseManifest({ file, content }: ManifestSource): Promise<Manifest> {
  const data = await parseData(file, content, chooseFormat(file));
  // An empty file is more likely a failed save than a wish to drop every rule.
  if (data === undefined || data === null) {
    throw describeBadFile(file, 'it is empty.', 'For a manifest with no settings, write {}.');
  }
  const manifest = isMergeManifest(file)
    ? (await import('./merge-manifest.js')).convertMergeManifest(file, data)
    : conform(file, manifestSchema, file === 'package.json' && isRecord(data) ? data.forkline : data);
  validateRules(file, manifest);
  validateUpstreams(file, manifest);
  return manifest;
}

function validateUpstreams(file: string, { upstream, upstreams = {} }: Manifest): void {
  const first = upstream?.remote ?? 'upstream';
  if (!Object.hasOwn(upstreams, first)) return;
  throw describeBadFile(
    file,
    `"${first}" is the first upstream's remote.`,
    'Move its settings from "upstreams" to "upstream".',
  );
}

function validateRules(file: string, manifest: Manifest): void {
  const rules = Object.entries(manifest.rules ?? {});
  const listPatterns = (holder: Partial<Record<PatternList, Pattern[]>>, prefix = ''): [string, Pattern[]][] =>
    PATTERN_LISTS.map((name) => [prefix + name, holder[name] ?? []]);
  const lists = listPatterns(manifest);
  for (const [key, rule] of rules) {
    const where = `rules[${JSON.stringify(key)}]`;
    if (normaliseKey(key) === '' || /(^|\/)\.\.(\/|$)/.test(normaliseKey(key))) {
      throw describeBadFile(file, `${where} is not a path inside the project.`, 'Use "**" for every file.');
    }
    if (typeof rule !== 'string') lists.push(...listPatterns(rule, `${where}.`));
  }
  if (rules.length > LIMITS.rules || lists.flatMap(([, list]) => list).length > LIMITS.patterns) {
    throw describeBadFile(file, `it has more than ${LIMITS.rules} rules or ${LIMITS.patterns} patterns.`, 'Use globs.');
  }
  for (const [where, list] of lists) {
    try {
      for (const pattern of list) if (typeof pattern !== 'string') compileRegex(pattern);
    } catch (error) {
      throw describeBadFile(
        file,
        `${where} has a bad regex. ${messageOf(error)}.`,
        'A plain string is matched literally.',
      );
    }
  }
}
