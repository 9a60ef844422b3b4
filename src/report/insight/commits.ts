import type { Repository } from '../../system/git/repository.js';
import type { Commit, CommitKind } from './types.js';

/** Most urgent first. */
export const COMMIT_KINDS: CommitKind[] = ['breaking', 'security', 'fixes', 'features', 'chores'];

const LONGEST_SUBJECT = 300;

/** Emoji, `:shortcodes:` and ticket tags, which many projects put before the type. */
const DECORATION = /^(?::[\w+-]+:|\[[A-Z]+-\d+\]|[A-Z]+-\d+:?|[^\p{L}[])+/u;
const CONVENTIONAL = /^\[?([a-z0-9]+)\]?(?:\(([^)]*)\))?(!)?\s*[:\]]/i;
const SECURITY =
  /\b(CVE-\d{4}-\d+|GHSA(-\w{4}){3}|security|vulnerab\w+|XSS|CSRF|SSRF|ReDoS|(SQL|command|prompt) injection|path traversal|prototype pollution)\b/i;

const BY_TYPE: [CommitKind, RegExp][] = [
  ['breaking', /^breaking$/i],
  ['security', /^(sec|security)$/i],
  ['fixes', /^(fix|fixes|bug|bugfix|hotfix|revert)$/i],
  ['features', /^(feat|feature|perf)$/i],
  ['chores', /^(chore|docs?|style|refactor|tests?|build|ci|deps|release|i18n)$/i],
];

const BY_WORDS: [CommitKind, RegExp][] = [
  ['fixes', /^(🐛|🚑|:bug:|:ambulance:)/u],
  ['features', /^(✨|:sparkles:)/u],
  ['chores', /\b(typos?|readme|changelog)\b/i],
  ['fixes', /\b((bug|hot)?fix(e[sd])?)\b|^\W*(correct|repair|prevent|resolve|revert|avoid|handle)(e?[sd])?\b/i],
  ['features', /^\W*(add|implement|introduce|support|allow|enable|new)(e?[sd])?\b/i],
];

/** Classifies a commit by its Conventional Commits type if it has one, and otherwise by the words in its subject. */
export function classifyCommit(subject: string, body = ''): CommitKind {
  const [, type = '', scope = '', bang] = CONVENTIONAL.exec(subject.replace(DECORATION, '')) ?? [];
  const announced = /^BREAKING[ -]CHANGES?:/m.test(body) || /(?<!NON-)\bBREAKING\b|^(💥|:boom:)/u.test(subject);
  const typed = BY_TYPE.find(([, pattern]) => pattern.test(type))?.[0];
  if (bang || announced || typed === 'breaking') return 'breaking';
  const onlyDescribes = /^(docs?|tests?)$/i.test(type);
  if (!onlyDescribes && (SECURITY.test(subject) || /^sec$/i.test(scope))) return 'security';
  return typed ?? BY_WORDS.find(([, pattern]) => pattern.test(subject))?.[0] ?? 'chores';
}

export function groupCommits(commits: (Commit & { body?: string })[]): Record<CommitKind, Commit[]> {
  const groups: Record<CommitKind, Commit[]> = { breaking: [], security: [], fixes: [], features: [], chores: [] };
  for (const { body, ...commit } of commits) groups[classifyCommit(commit.subject, body)].push(commit);
  return groups;
}

/** The commits of `tips` that none of `known` has. `total` counts merges too; `commits` leaves them out. */
export async function listCommits(
  repo: Repository,
  tips: string[],
  known: string[],
): Promise<{ total: number; commits: (Commit & { body: string })[] }> {
  // git cuts a commit message off at a NUL, so NUL is a safe field separator.
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%x00%H %cI %P%x00%s%x00%b'];
  const output = await repo.git.text(['rev-list', ...format, ...tips, ...known.map((oid) => `^${oid}`), '--']);
  const fields = output.split('\0').slice(1);
  const commits: (Commit & { body: string })[] = [];
  for (let i = 0; i < fields.length; i += 3) {
    const [header = '', subject = '', body = ''] = fields.slice(i, i + 3);
    const [id = '', date = '', ...parents] = header.split(' ');
    if (parents.length < 2) commits.push({ id, subject: subject.slice(0, LONGEST_SUBJECT), date, body });
  }
  return { total: fields.length / 3, commits };
}
