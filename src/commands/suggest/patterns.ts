import { stripComments } from '../../engine/index.js';
import type { Project } from '../../project/project.js';
import { readText } from '../../system/git/read-text.js';
import { type Change, isRegularFile } from '../../system/git/trees.js';
import type { Suggestion } from './suggestion.js';

const MOST_PER_FILE = 3;
const LONGEST_FILE = 500_000;
/** Tests, translations, docs and built files: a pattern in these would protect no behaviour, or soon be outdated. */
const UNSUITED =
  /(^|\/)(__tests__|tests?|e2e|fixtures|locales?|dist|build)\/|\.(test|spec|min)\.|\.(snap|map|svg|mdx?)$/;
/** Matches names that a developer chose, and not keywords: a name of several words, a call, a path or a package. */
const NAME =
  /(?<![\w$@./-])(?:[@.]{0,2}\/?[\w-]+(?:\/[\w.-]+)+|[a-z][a-z\d]*(?:-[a-z][a-z\d]*)+(?=['"]))|(?<![\w$])(?:[A-Za-z][a-z\d]+[A-Z]\w*|[A-Za-z][A-Za-z\d]*_\w+|(?<!\.)(?!function|return|switch|import|require|typeof)[a-z]+(?=\())/g;

export interface PatternSources {
  changes: Change[];
  /** Upstream's present tree. A name that upstream has too cannot show that the fork's change survived. */
  theirs: string;
  /** For each path, the subject of the fork's first commit to it. */
  intents: Map<string, string>;
}

/** For each of upstream's files that the fork edited, a few names that only the fork's version has. */
export async function suggestPatterns(
  { repo }: Project,
  { changes, theirs, intents }: PatternSources,
): Promise<Suggestion[]> {
  const files = [];
  // A name in several of the fork's files probably connects one of its features, so it scores higher.
  const weights = new Map<string, number>();
  for (const { from, to } of changes) {
    if (!to || !isRegularFile(to) || from?.oid === to.oid || UNSUITED.test(to.path)) continue;
    const [base, ours] = await Promise.all([readText(repo, from), readText(repo, to)]);
    if (ours.length > LONGEST_FILE) continue;
    const upstream = from ? `${base}\n${(await repo.objects.readFile(theirs, from.path)) ?? ''}` : '';
    const code = from ? ((await stripComments(to.path, ours)) ?? ours) : ours;
    const names = [...new Set(code.match(NAME))].filter(
      (name) => name.length >= 6 && name.length <= 60 && !/\d{3}/.test(name) && !upstream.includes(name),
    );
    for (const name of names) weights.set(name, (weights.get(name) ?? 0) + (from ? 1 : 3));
    if (from) files.push({ path: to.path, code, names });
  }

  return files.flatMap(({ path, code, names }): Suggestion[] => {
    // A careless merge can keep an import and lose the call or tag that uses it, so the pattern names the use.
    const toUse = (name: string): string => [`${name}(`, `<${name}`].find((use) => code.includes(use)) ?? name;
    const score = (name: string): number =>
      Math.min(weights.get(name) ?? 0, 5) + (toUse(name) === name ? 0 : 3) + Math.min(name.length, 24) / 8;
    const chosen: string[] = [];
    for (const name of names.sort((a, b) => score(b) - score(a))) {
      if (chosen.length < MOST_PER_FILE && !chosen.some((other) => other.includes(name) || name.includes(other)))
        chosen.push(name);
    }
    const reason = "only your version of upstream's file has these";
    return chosen.length > 0 ? [{ path, intent: intents.get(path), mustPreserve: chosen.map(toUse), reason }] : [];
  });
}

/** For each path, the subject of the fork's first commit to it, which often says why the file was changed. */
export async function readIntents({ repo }: Project, head: string, upstream: string[]): Promise<Map<string, string>> {
  const log = [
    'log',
    '--no-merges',
    '--no-renames',
    '--no-show-signature',
    '--no-color',
    '--name-only',
    '-z',
    '--format=%x01%s',
    '-n5000',
  ];
  const intents = new Map<string, string>();
  let subject = '';
  for (const field of await repo.git.fields([...log, head, '--not', ...upstream, '--'])) {
    if (field.startsWith('\x01')) subject = field.slice(1);
    else intents.set(field.replace(/^\n/, ''), subject);
  }
  return intents;
}
