import type { Repository } from '../system/git/repository.js';
import { type Entry, isRegularFile, listTree } from '../system/git/trees.js';
import { decodeText, encodeText } from '../system/text/decode.js';

/** The `BlakeTemplate_Id`, `_Version` and `_Commit` properties of a `.csproj`, as written there. */
export interface BlakeRecord {
  id?: string;
  version?: string;
  commit?: string;
}

export interface FoundBlakeRecord extends BlakeRecord {
  /** The `.csproj` that holds it. */
  path: string;
}

// Comments are matched too, so that a property inside one is passed over. MSBuild ignores the case of names.
const PROPERTY =
  /<!--[\s\S]*?(?:-->|$)|(<BlakeTemplate[._](Id|Version|Commit)(?:\s[^<>]*)?(?<!\/)>\s*)([^<]*)(?=<\/)/gi;

/** Where a property is set twice the last one counts, as in MSBuild. */
export function parseBlakeRecord(content: Uint8Array): BlakeRecord | undefined {
  const record: BlakeRecord = {};
  for (const [, , name, value = ''] of (decodeText(content)?.text ?? '').matchAll(PROPERTY)) {
    if (name && value.trim()) record[name.toLowerCase() as keyof BlakeRecord] = value.trim();
  }
  return Object.keys(record).length > 0 ? record : undefined;
}

/** Changes the values of the properties that are there, and no other byte. */
export function updateBlakeRecord(content: Buffer, values: BlakeRecord): Buffer {
  const decoded = decodeText(content);
  if (!decoded) return content;
  const text = decoded.text.replace(PROPERTY, (whole, opening?: string, name?: string, old = '') => {
    const value = name && values[name.toLowerCase() as keyof BlakeRecord];
    return value ? `${opening}${value}${old.slice(old.trimEnd().length)}` : whole;
  });
  return encodeText({ ...decoded, text });
}

/** The record of the `.csproj` nearest the top of a commit or tree. Give `entries` if they are already listed. */
export async function findBlakeRecord(
  repo: Repository,
  treeish: string,
  entries?: Entry[],
): Promise<FoundBlakeRecord | undefined> {
  const projects = (entries ?? (await listTree(repo, treeish)))
    .filter((entry) => isRegularFile(entry) && /\.csproj$/i.test(entry.path))
    .sort((a, b) => a.path.split('/').length - b.path.split('/').length);
  const records = await Promise.all(
    projects.map(async ({ path, oid }) => {
      const record = parseBlakeRecord(await repo.objects.readBlob(oid));
      return record && { path, ...record };
    }),
  );
  return records.find(Boolean);
}
