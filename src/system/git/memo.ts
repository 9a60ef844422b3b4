import { isObjectId } from '../text/object-id.js';
import type { Repository } from './repository.js';

/** Enough for one merge. Commands that walk a long history must not keep every answer. */
const KEPT = 16;

const memos = new WeakMap<Repository, Map<string, Promise<unknown>>>();

/** Asks git once where the answer depends only on objects, which never change. Every caller gets a list of its own. */
export async function askOnce<T>(
  repo: Repository,
  question: string,
  names: string[],
  ask: () => Promise<T[]>,
): Promise<T[]> {
  if (!names.every(isObjectId)) return ask();
  const memo = memos.get(repo) ?? new Map<string, Promise<unknown>>();
  memos.set(repo, memo);
  const key = [question, ...names].join(' ');
  const answer = (memo.get(key) as Promise<T[]> | undefined) ?? ask();
  memo.delete(key);
  memo.set(key, answer);
  for (const oldest of memo.keys()) if (memo.size > KEPT) memo.delete(oldest);
  try {
    return [...(await answer)];
  } catch (error) {
    memo.delete(key);
    throw error;
  }
}
