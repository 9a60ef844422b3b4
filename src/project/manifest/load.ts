import { messageOf } from '../../system/errors.js';
import { isRecord } from '../../system/text/is-record.js';
import { conform } from './conform.js';
import { normaliseKey } from './globs.js';
import { LIMITS } from './limits.js';
import { MANIFEST_FILES } from './own-files.js';
import { readPackageKey } from './package-key.js';
import { chooseFormat, describeBadFile, parseData } from './parse-data.js';
import { compileRegex } from './patterns.js';
import { type Manifest, manifestSchema, type Pattern } from './schema.js';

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
  const [source] = await findManifests(read);
  return source && { file: source.file, manifest: await parseManifest(source) };
}

/** Whether a file is in the format of OpenClaw forks, wherever it lies. */
export function isMergeManifest(file: string | undefined): boolean {
  return /(^|[/\\])MERGE_MANIFEST\.json$/.test(file ?? '');
}

export async function parseManifest({ file, content }: ManifestSource): Promise<Manifest> {
  const parsed = await parseData(file, content, chooseFormat(file));
  // An empty file is more likely a failed save than a wish to drop every rule.
  if (parsed === undefined) throw describeBadFile(file, 'it is empty.', 'For a manifest with no settings, write {}.');
  const data = parsed ?? {};
  const manifest = isMergeManifest(file)
    ? (await import('./merge-manifest.js')).convertMergeManifest(file, data)
    : conform(file, manifestSchema, file === 'package.json' && isRecord(data) ? data.forkline : data);
  validateRules(file, manifest);
  return manifest;
}

function validateRules(file: string, manifest: Manifest): void {
  const rules = Object.entries(manifest.rules ?? {});
  const lists: [string, Pattern[]][] = [['mustPreserve', manifest.mustPreserve ?? []]];
  for (const [key, rule] of rules) {
    const where = `rules[${JSON.stringify(key)}]`;
    if (normaliseKey(key) === '' || /(^|\/)\.\.(\/|$)/.test(normaliseKey(key))) {
      throw describeBadFile(file, `${where} is not a path inside the project.`, 'Use "**" for every file.');
    }
    if (typeof rule !== 'string') lists.push([`${where}.mustPreserve`, rule.mustPreserve ?? []]);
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
