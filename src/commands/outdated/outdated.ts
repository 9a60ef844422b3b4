import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import { findNamedManifest } from '../../project/named-manifest.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import type { Update } from '../../report/insight/types.js';
import type { OutdatedResult } from '../../report/views.js';
import { readCache, readIfPresent, writeCache } from '../../system/files/store.js';
import { openRepository, type Repository } from '../../system/git/repository.js';
import type { Answer, Inquiry } from './ask-for-updates.js';

export interface OutdatedOptions extends CommonOptions {
  /** Use the network even if that was done in the last 24 hours. */
  force?: boolean;
  /** Report new commits on the followed branch, in place of releases. */
  commits?: boolean;
  /** Leave out the updates that an earlier call with this option gave. */
  notifyOnce?: boolean;
}

interface Cache {
  inquiry: Inquiry;
  /** Valid for as long as the refs and options give the same `fingerprint`. */
  answer?: Answer & { fingerprint: string };
}

const DAY_MS = 24 * 60 * 60 * 1000;
/** A fetch that has not ended after this long must have been killed, so another may start. */
const ABANDONED_MS = 10 * 60 * 1000;
const MOST_ANNOUNCED = 1000;

/** What is newer than the fork has. A repeated call costs two git processes, and loads no manifest. */
export async function outdated(options: OutdatedOptions = {}): Promise<OutdatedResult> {
  const repo = await openRepository(resolveFolder(options), options.env);
  const file = join(repo.dataDir, 'outdated.json');
  const cache = readCache<Cache>(file);
  const recent = !options.force && isRecent(cache?.inquiry) ? cache : undefined;
  let { inquiry, answer } = recent ?? {};
  if (!inquiry || !answer || answer.fingerprint !== (await takeFingerprint(repo, options))) {
    const { inquire, openForAsking, workOutAnswer } = await import('./ask-for-updates.js');
    const work = await openForAsking(options, inquiry === undefined);
    if (!inquiry) {
      // Written first, so that several shells that open at once ask only once.
      writeCache(file, { inquiry: { at: new Date().toISOString() } });
      inquiry = await inquire(work.project);
      writeCache(file, { inquiry });
    }
    const fingerprint = await takeFingerprint(repo, options);
    answer = { ...(await workOutAnswer(work, inquiry, options)), fingerprint };
    if (inquiry.ended && answer.lasting) writeCache(file, { inquiry, answer });
  }
  const { status, updates, unknown } = answer;
  const result = { status, updates, unknown, checkedAt: inquiry.at, cached: recent !== undefined };
  if (!options.notifyOnce) return result;
  const fresh = keepUnannounced(repo, updates);
  return { ...result, updates: fresh, silenced: updates.length - fresh.length };
}

function isRecent(inquiry: Inquiry | undefined): boolean {
  // A time in the future comes from a clock that was wrong.
  const age = Date.now() - Date.parse(inquiry?.at ?? '');
  return age >= 0 && age < (inquiry?.ended ? DAY_MS : ABANDONED_MS);
}

async function takeFingerprint(repo: Repository, options: OutdatedOptions): Promise<string> {
  const { UPSTREAM_REMOTE, UPSTREAM_BRANCH, TARGET_BRANCH, PACKAGE_MGR } = options.env ?? process.env;
  const { commits, upstreamRemote, upstreamBranch, targetBranch, packageManager } = options;
  const flags = [commits, upstreamRemote, upstreamBranch, targetBranch, packageManager];
  // A manifest outside the repository can change while every ref stays the same.
  const named = await findNamedManifest(repo, options);
  return createHash('sha256')
    .update(named ? `${named}\0${readIfPresent(resolve(repo.root, named)) ?? ''}` : '')
    .update(JSON.stringify([...flags, UPSTREAM_REMOTE, UPSTREAM_BRANCH, TARGET_BRANCH, PACKAGE_MGR]))
    .update((await repo.git.attempt(['show-ref', '--head'])).stdout)
    .digest('hex');
}

function keepUnannounced(repo: Repository, updates: Update[]): Update[] {
  const file = join(repo.dataDir, 'announced.json');
  const keyOf = ({ kind, name, latest }: Update): string => `${kind} ${name} ${latest}`;
  const stored = readCache<string[]>(file);
  const announced = Array.isArray(stored) ? stored : [];
  const fresh = updates.filter((update) => !announced.includes(keyOf(update)));
  if (fresh.length > 0) writeCache(file, [...announced, ...fresh.map(keyOf)].slice(-MOST_ANNOUNCED));
  return fresh;
}
