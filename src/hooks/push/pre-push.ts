import { join } from 'node:path';
import { findMarkerLines } from '../../audit/marker-lines.js';
import { toSearchedText } from '../../audit/searched-text.js';
import type { Violation } from '../../audit/types.js';
import { MANIFEST_FILES } from '../../project/manifest/own-files.js';
import { findPattern } from '../../project/manifest/patterns.js';
import type { CommonOptions } from '../../project/options.js';
import { mapInBatches } from '../../system/batches.js';
import { readCache, writeCache } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, diffTrees, isRegularFile, pathOf } from '../../system/git/trees.js';
import type { Proof } from './check-commit.js';

/** A ref that may not be pushed. */
export interface PushRefusal {
  ref: string;
  commit: string;
  violations: Violation[];
  /** The manifest that the remote branch has and the pushed commit lacks. */
  removedManifest?: string;
}

/** The last commit that passed. */
interface Pass extends Proof {
  commit: string;
}

/** Judges what each ref would become, by that commit's own manifest. `input` is what git gives the pre-push hook. */
export async function checkPush(repo: Repository, input: string, options: CommonOptions): Promise<PushRefusal[]> {
  const record = join(repo.dataDir, 'last-push.json');
  const peel = async (oid: string | undefined): Promise<string | undefined> =>
    oid && !/^0+$/.test(oid) ? (await repo.objects.read(`${oid}^{commit}`))?.oid : undefined;
  const refusals: PushRefusal[] = [];
  for (const line of input.split('\n')) {
    const [, local, ref, remote] = / (\w+) (\S+) (\w+)$/.exec(line.trim()) ?? [];
    const last = readCache<Pass>(record);
    const [commit, replaced, passed] = await Promise.all([local, remote, last?.commit].map(peel));
    // A deletion has no commit, and nor does a tag of a blob.
    if (!commit || !ref) continue;
    if (passed && last?.held && (await isHarmless(repo, await diffTrees(repo, passed, commit), last))) {
      if (passed !== commit) writeCache(record, { ...last, commit });
      continue;
    }
    const { checkCommit } = await import('./check-commit.js');
    const { refusal, proof } = await checkCommit(repo, { commit, replaced, judged: replaced ?? passed }, options);
    if (refusal) refusals.push({ ref, commit, ...refusal });
    if (proof) writeCache(record, { commit, ...proof } satisfies Pass);
  }
  return refusals;
}

/** Most pushes leave the manifest alone, and every pattern in the file that held it. Only what they change need be read. */
async function isHarmless(repo: Repository, changes: Change[], { manifestFile, held }: Proof): Promise<boolean> {
  const guarded = new Set(held.map(([path]) => path));
  // Only an earlier name can take over from the manifest. In package.json, a manifest's own text proves no pattern.
  const rivals = MANIFEST_FILES.slice(0, (MANIFEST_FILES as readonly string[]).indexOf(manifestFile) + 1);
  const watched = new Set([...rivals, ...(guarded.has('package.json') ? ['package.json'] : [])]);
  if (changes.some((change) => watched.has(pathOf(change)))) return false;
  const sound = await mapInBatches(changes, async (change) => {
    const path = pathOf(change);
    if (!change.to || !isRegularFile(change.to)) return !guarded.has(path);
    const content = await repo.objects.readBlob(change.to.oid);
    if (findMarkerLines(content).length > 0) return false;
    if (!guarded.has(path)) return true;
    const texts = [toSearchedText(content)];
    return held.every(([holder, pattern]) => holder !== path || findPattern(pattern, texts) === 0);
  });
  return !sound.includes(false);
}
