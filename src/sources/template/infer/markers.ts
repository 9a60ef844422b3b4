import { parseBlakeRecord } from '../../../project/blake-record.js';
import { matchWord } from '../../../project/manifest/conform.js';
import { STATE_FILE } from '../../../project/manifest/own-files.js';
import { parseData } from '../../../project/manifest/parse-data.js';
import { parseState } from '../../../project/manifest/state.js';
import type { Repository } from '../../../system/git/repository.js';
import type { Entry } from '../../../system/git/trees.js';
import type { Notice } from '../../../system/notice.js';
import { decodeText } from '../../../system/text/decode.js';
import { isRecord } from '../../../system/text/is-record.js';

/** What another scaffolder wrote down about where the project came from. */
export interface Marker {
  file: string;
  commit?: string;
  version?: string;
  date?: string;
  projectName?: string;
  templateName?: string;
  variant?: string;
}

type ReadKey = (key: string) => string | undefined;

const JSON_MARKERS: Record<string, (read: ReadKey) => Omit<Marker, 'file'>> = {
  '.build-elevate.json': (read) => ({
    commit: read('commit'),
    projectName: read('projectName'),
    variant: read('template'),
  }),
  '.yugen-updates.json': (read) => ({ date: read('lastMigrationDate') ?? read('initialCloneDate') }),
  '.generatesaas/manifest.json': (read) => ({ version: read('version') }),
};

const MOST_CSPROJ_FILES = 20;

/** Reads the files that other scaffolders leave behind. One that cannot be read is skipped with a notice. */
export async function readMarkers(repo: Repository, entries: Entry[], notices: Notice[]): Promise<Marker[]> {
  // Hops move a .csproj's record forward without merging anything, so it no longer names the base.
  const state = entries.find(({ path }) => path === STATE_FILE);
  const hopped = state && 'hops' in parseState(await repo.objects.readBlob(state.oid));
  const sources = [
    ...entries.filter(({ path }) => Object.hasOwn(JSON_MARKERS, path)),
    ...entries.filter(({ path }) => !hopped && /\.csproj$/i.test(path)).slice(0, MOST_CSPROJ_FILES),
  ];
  const markers = sources.map(async ({ path, oid }) => {
    const marker = await parseMarker(path, (await repo.objects.read(oid))?.content ?? Buffer.of());
    if (!marker) notices.push({ code: 'marker-unused', message: `${path} could not be read, and was not used.` });
    return marker && Object.values(marker).filter(Boolean).length > 1 ? [marker] : [];
  });
  return (await Promise.all(markers)).flat();
}

export async function parseMarker(file: string, content: Uint8Array): Promise<Marker | undefined> {
  const text = decodeText(content)?.text;
  if (text === undefined) return undefined;
  const describe = Object.hasOwn(JSON_MARKERS, file) && JSON_MARKERS[file];
  if (!describe) {
    const { id, commit, version } = parseBlakeRecord(content) ?? {};
    return { file, commit, version, templateName: id };
  }
  const data = await parseData(file, Buffer.from(text), 'json').catch(() => undefined);
  if (!isRecord(data)) return undefined;
  const read: ReadKey = (key) => {
    const value = data[matchWord(key, Object.keys(data)) ?? key];
    return (['string', 'number'].includes(typeof value) && String(value).trim()) || undefined;
  };
  return { file, ...describe(read) };
}
