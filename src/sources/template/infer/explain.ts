import type { Repository } from '../../../system/git/repository.js';
import { count, shortId } from '../../../system/text/words.js';
import type { Candidate } from '../origin.js';
import { type Commit, type History, listVersions } from './history.js';
import { type Match, tallyVersions } from './match.js';
import { type Branch, chooseVariant } from './variant.js';

const MOST_CANDIDATES = 5;

/** Explains the match's confidence to the user. `where` is `your first commit` or `your files`. */
export function explainMatch(match: Match, where: string, renamed: boolean): string[] {
  const { best, confidence, tally, rival, lookalike } = match;
  const { files, identical, edited, missing } = tally;
  const id = shortId(best.oid);
  const rest = [edited > 0 && `${edited} edited`, missing > 0 && `${missing} missing`].filter(Boolean).join(', ');
  const amount = identical === files ? `All ${count(files, 'file')}` : `${identical} of the ${count(files, 'file')}`;
  const unchanged = `${identical === 1 ? 'is' : 'are'} unchanged in ${where}${renamed ? ', apart from the name' : ''}`;
  const reasons = [`${amount} of ${id} ${unchanged}${rest && ` (${rest})`}.`];
  if (confidence === 'unrelated') return [...reasons, 'No other commit comes closer.'];
  if (lookalike) {
    const { ours, theirs, commit } = lookalike;
    reasons.push(`But your ${ours} looks like ${theirs}, which came later, in ${shortId(commit.oid)}.`);
  } else if (rival) {
    const differs = `${shortId(rival.commit.oid)} fits as well, and differs from it in ${count(rival.files, 'file')}`;
    reasons.push(confidence === 'unsure' ? `${differs}.` : `${differs}. The older is safer: no change is passed over.`);
  } else if (confidence === 'unsure') reasons.push('That is too little in common to go by.');
  else if (confidence === 'likely') reasons.push('No other commit fits as well.');
  return reasons;
}

/** Best first, after `safest` if there is one. */
export async function listCandidates(
  repo: Repository,
  { history, branches }: { history: History; branches: Branch[] },
  { best, rival, lookalike, ranked, evidence }: Match,
  safest?: Commit,
): Promise<Candidate[]> {
  const byTree = new Map<string, Commit>();
  for (const commit of [safest, lookalike?.commit, best, rival?.commit, ...ranked.map((one) => one.commit)]) {
    if (commit && byTree.size < MOST_CANDIDATES && !byTree.has(commit.tree)) byTree.set(commit.tree, commit);
  }
  const candidates = Array.from(byTree.values(), async (commit): Promise<Candidate> => {
    const versions = listVersions(commit).filter(({ file }) => !evidence.ignores(file));
    const { files, identical } = tallyVersions(versions, evidence);
    const raw = (await repo.objects.readBlob(commit.oid)).toString('utf8');
    return {
      commit: commit.oid,
      branch: chooseVariant(history, branches, commit) ?? null,
      // git accepts dates that JavaScript cannot hold.
      date: new Date(commit.time * 1000).toJSON() ?? '',
      subject: /\n\n(.*)/.exec(raw)?.[1] ?? '',
      files,
      identical,
    };
  });
  return Promise.all(candidates);
}
