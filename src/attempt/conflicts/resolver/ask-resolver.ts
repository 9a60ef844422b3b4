import type { Pattern } from '../../../project/manifest/schema.js';
import { checkResolution } from './check-resolution.js';
import { type Conflict, type ConflictText, decodeConflict, findHunks, type Versions } from './conflict.js';
import { findLosses, quoteWords } from './find-losses.js';
import { findSecrets, listSecretValues } from './find-secrets.js';
import { Placeholders } from './placeholders.js';
import { LARGEST_FILE, type Resolver, runInFolder } from './run-in-folder.js';
import { writeTask } from './write-task.js';

export type ResolverOutcome =
  | { status: 'settled'; content: Uint8Array; detail: string }
  | { status: 'left' | 'not-sent' | 'not-found'; reason: string };

/** Each secret costs one pass over the file, so a file with more than this is not sent. */
const MOST_SECRETS = 2000;

/** A conflict with its secrets hidden. */
interface HiddenConflict {
  conflict: Conflict;
  text: ConflictText;
  versions: Versions<string>;
  placeholders: Placeholders;
}

/** Asks the resolver about one file until an answer passes every check, or the tries are used up. */
export async function askResolver(resolver: Resolver, conflict: Conflict): Promise<ResolverOutcome> {
  if (Object.values(conflict.contents).some((content) => content.length > LARGEST_FILE))
    return { status: 'not-sent', reason: `it has over ${LARGEST_FILE} bytes` };
  const text = decodeConflict(conflict);
  if (!text) return { status: 'not-sent', reason: 'it is binary, or its sides use different encodings' };
  if (findHunks(text.merged).length === 0) return { status: 'not-sent', reason: 'its conflict is not one of lines' };

  const hidden = hideSecrets(conflict, text, resolver.env);
  if (!hidden) return { status: 'not-sent', reason: `it has over ${MOST_SECRETS} values that look like secrets` };
  resolver.announce?.();
  const { versions, placeholders } = hidden;
  const path = placeholders.hide(conflict.path);
  const about = {
    path,
    extension: /\.[A-Za-z\d]{1,10}$/.exec(path)?.[0] ?? '.txt',
    intent: conflict.intent && placeholders.hidePieces(conflict.intent),
    explanation: conflict.explanation && placeholders.hidePieces(conflict.explanation),
    patterns: conflict.patterns.map((pattern) => placeholders.hidePieces(describePattern(pattern))),
    placeholder: placeholders.example,
  };
  let last: { answer?: string; faults: string[] } = { faults: [] };
  for (let tries = 1; tries <= resolver.settings.tries; tries++) {
    const task = writeTask({ ...about, faults: last.faults });
    const reply = await runInFolder(resolver, { ...about, task, files: { ...versions, rejected: last.answer } });
    if ('failure' in reply) return { status: reply.notFound ? 'not-found' : 'left', reason: reply.failure };
    const { answer } = reply;
    if (answer === versions.merged) return { status: 'left', reason: last.faults.join(' ') || 'It changed nothing.' };
    const { content, faults, passedOver } = await checkAnswer(hidden, answer);
    if (content && faults.length === 0) {
      const omission = passedOver.length > 0 ? `; leaves out upstream's ${quoteWords(passedOver)}` : '';
      return { status: 'settled', content, detail: `accepted on try ${tries}${omission}` };
    }
    last = { answer, faults };
  }
  return { status: 'left', reason: last.faults.join(' ') };
}

function describePattern(pattern: Pattern): string {
  return typeof pattern === 'string' ? pattern : `a match of the regular expression ${pattern.regex}`;
}

/** A secret that is found in any one text is hidden in all of them. */
function hideSecrets(conflict: Conflict, text: ConflictText, env: NodeJS.ProcessEnv): HiddenConflict | undefined {
  const files = [text.base, text.ours, text.theirs, text.merged.replace(/^([<|=>])\1{6}.*$/gm, '')];
  const notes = [
    conflict.path,
    conflict.intent ?? '',
    conflict.explanation ?? '',
    ...conflict.patterns.map(describePattern),
  ];
  const secrets = [
    ...files.flatMap((file) => findSecrets(file, conflict.path)),
    ...findSecrets(conflict.path),
    ...findSecrets(conflict.intent ?? ''),
    ...findSecrets(conflict.explanation ?? ''),
    ...conflict.patterns.flatMap((pattern) => findSecrets(describePattern(pattern), conflict.path)),
    ...listSecretValues(env),
  ];
  if (new Set(secrets).size > MOST_SECRETS) return undefined;
  const placeholders = new Placeholders(secrets, [...files, ...notes]);
  const hide = (version: string): string => placeholders.hide(version);
  const versions = {
    base: hide(text.base),
    ours: hide(text.ours),
    theirs: hide(text.theirs),
    merged: hide(text.merged),
  };
  return { conflict, text, versions, placeholders };
}

/** The faults go back to the resolver, so they must not give away a secret. */
async function checkAnswer(
  { conflict, text, versions, placeholders }: HiddenConflict,
  answer: string,
): Promise<{ content?: Uint8Array; faults: string[]; passedOver: string[] }> {
  const content = text.encode(placeholders.restore(answer));
  const broken = content
    ? await checkResolution(conflict, content, (name) => answer.includes(name))
    : ["It has characters that the file's code page lacks."];
  const { faults, passedOver } = findLosses(versions, answer);
  const misplaced = placeholders.findFaults(answer, versions);
  return {
    content,
    passedOver,
    faults: [...broken.map((fault) => placeholders.hidePieces(fault)), ...misplaced, ...faults],
  };
}
