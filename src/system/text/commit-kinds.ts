export type CommitKind = 'breaking' | 'security' | 'fixes' | 'features' | 'chores';

/** Emoji, `:shortcodes:` and ticket tags, which many projects put before the type. */
const DECORATION = /^(?::[\w+-]+:|\[[A-Z]+-\d+\]|[A-Z]+-\d+:?|[^\p{L}[])+/u;
const CONVENTIONAL = /^\[?([a-z0-9]+)\]?(?:\(([^)]*)\))?(!)?\s*[:\]]/i;
const ADVISORY = /\b(CVE-\d{4}-\d+|GHSA(-\w{4}){3})\b/i;
const SECURITY =
  /\b(security|vulnerab\w+|XSS|CSRF|SSRF|ReDoS|(SQL|command|prompt) injection|path traversal|prototype pollution)\b/i;

const BY_TYPE: [CommitKind, RegExp][] = [
  ['breaking', /^breaking$/i],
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
  const { type, bang } = readType(subject);
  const announced = /^BREAKING[ -]CHANGES?:/m.test(body) || /(?<!NON-)\bBREAKING\b|^(💥|:boom:)/u.test(subject);
  const typed = BY_TYPE.find(([, pattern]) => pattern.test(type))?.[0];
  if (bang || announced || typed === 'breaking') return 'breaking';
  if (isSecurityFix(subject, body)) return 'security';
  return typed ?? BY_WORDS.find(([, pattern]) => pattern.test(subject))?.[0] ?? 'chores';
}

/** A body that only mentions security is common, so there an advisory's number is needed. */
export function isSecurityFix(subject: string, body = ''): boolean {
  const { type, scope } = readType(subject);
  if (/^(docs?|tests?)$/i.test(type)) return false;
  return (
    SECURITY.test(subject) ||
    ADVISORY.test(subject) ||
    ADVISORY.test(body) ||
    [type, scope].some((word) => /^sec$/i.test(word))
  );
}

/** The parts of a Conventional Commits prefix, such as `fix(auth)!:`. */
function readType(subject: string): { type: string; scope: string; bang: boolean } {
  const [, type = '', scope = '', bang] = CONVENTIONAL.exec(subject.replace(DECORATION, '')) ?? [];
  return { type, scope, bang: bang !== undefined };
}
