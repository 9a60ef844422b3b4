import { decodeText, encodeText } from '../../system/text/decode.js';
import { isLargeGenerated } from '../../system/text/generated.js';
import type { Format } from '../formats/format.js';
import { findFormatName, loadFormat } from '../formats/load-format.js';
import { explainLimit, LIMITS } from '../limits.js';
import { normalizeLineEnds, restoreLineEnds } from '../line-ends.js';
import { hasAllSides, listSides, mapSides } from '../sides.js';
import { isComment, type Node, shapeOf, textOf, walk } from '../tree/node.js';
import type { Clash, MergeInput, Problem, Sides } from '../types.js';
import { createClashFinder } from './clashes/find-clashes.js';
import { createProblemFinder, createReader, type Duplicate, findDuplicates, type Reader } from './find-problems.js';
import { findBrokenReferences } from './references.js';

interface Inspection {
  text: string;
  problems: Problem[];
  format: Format;
  read: Reader;
  texts: Sides<string>;
}

/** The problems of a merged file that neither side has. Empty for plain text, binary files and files over a limit. */
export async function findMergeProblems(input: MergeInput, result: Uint8Array): Promise<Problem[]> {
  return (await inspect(input, result))?.problems ?? [];
}

/** Where the sides' edits probably do not work together in a merged file, of any format. */
export function findMergeClashes(input: MergeInput, result: Uint8Array): Clash[] {
  const versions = readVersions(input, result);
  return (versions && withinLimits(() => createClashFinder(input.path, versions.texts)(versions.text))) ?? [];
}

/** The result with one copy of whatever both sides added word for word, if that leaves it without problems. */
export async function removeIdenticalDuplicates(
  input: MergeInput,
  result: Uint8Array,
): Promise<Uint8Array | undefined> {
  const found = await inspect(input, result);
  const decoded = found?.problems.some(({ kind }) => kind === 'duplicate') && decodeText(result);
  if (!found || !decoded) return undefined;
  const { texts, format, read } = found;
  const names = new Set(found.problems.map(({ name }) => name));
  const copies = [...findDuplicates(read(found.text).root).values()]
    .flat()
    .flatMap((duplicate) => (names.has(duplicate.name) && findSpareCopy(duplicate, format)) || []);
  if (copies.length === 0) return undefined;
  let text = found.text;
  let cutFrom = text.length;
  for (const copy of [...new Set(copies)].sort((a, b) => b.start - a.start)) {
    const [start, end] = findExtent(copy);
    text = text.slice(0, start) + text.slice(Math.min(end, cutFrom));
    cutFrom = start;
  }
  if (createProblemFinder([texts.ours, texts.theirs], format, read)(text).length > 0) return undefined;
  const model = { base: decoded.text, ours: decoded.text, theirs: decoded.text };
  return encodeText({ ...decoded, text: restoreLineEnds(text, model, true) });
}

/** The copy that can go: a whole member, or one name among the imports from one module. */
function findSpareCopy({ name, first, second }: Duplicate, format: Format): Node | undefined {
  // In code the first copy serves every use; where the last one wins, it is the last that must stay.
  if (first !== second && shapeOf(first) === shapeOf(second)) return format.name === 'css' ? first : second;
  if (!first.early || first.key !== second.key) return undefined;
  const imported: Node[] = [];
  for (const statement of new Set([first, second])) {
    walk(statement, (node) => {
      if (node.key === name && node.parent?.list?.method === 'imports') imported.push(node);
    });
  }
  const [kept, spare] = imported;
  if (!kept || !spare || shapeOf(kept) !== shapeOf(spare)) return undefined;
  return second.declares?.length === 1 ? second : spare;
}

async function inspect(input: MergeInput, result: Uint8Array): Promise<Inspection | undefined> {
  const versions = findFormatName(input.path) && readVersions(input, result);
  if (!versions) return undefined;
  const { texts, text } = versions;
  const format = (await loadFormat(input.path)) as Format;
  const read = createReader(format);
  return withinLimits(() => {
    const problems = createProblemFinder([texts.ours, texts.theirs], format, read)(text);
    return {
      text,
      texts,
      format,
      read,
      problems: [...problems, ...findBrokenReferences(input.path, texts, text, 'certain')],
    };
  });
}

/** Undefined when there is nothing to check: the file is binary or over a limit, or the result is one side's. */
function readVersions(input: MergeInput, result: Uint8Array): Pick<Inspection, 'text' | 'texts'> | undefined {
  if ([...listSides(input), result].some(({ length }) => length > LIMITS.parsedLength)) return undefined;
  if (isLargeGenerated(input.path, input.ours)) return undefined;
  const readText = (content: Uint8Array): string | undefined => {
    const decoded = decodeText(content);
    return decoded && normalizeLineEnds(decoded.text);
  };
  const [texts, text] = [mapSides(input, readText), readText(result)];
  if (!hasAllSides(texts) || text === undefined || text === texts.ours || text === texts.theirs) return undefined;
  return { text, texts };
}

function withinLimits<T>(check: () => T): T | undefined {
  try {
    return check();
  } catch (error) {
    explainLimit(error);
    return undefined;
  }
}

/**
 * The text to cut when a member is removed: the member, the space before it and one separator. Comments above it go
 * too, if the file has the same comments earlier on.
 */
function findExtent(member: Node): [number, number] {
  const siblings = member.parent?.children ?? [];
  const { text } = member.source;
  let first = siblings.indexOf(member);
  const next = siblings[first + 1];
  const isRepeated = (node: Node | undefined): boolean =>
    node !== undefined && isComment(node) && text.indexOf(textOf(node)) < node.start;
  while (isRepeated(siblings[first - 1])) first--;
  const previous = siblings[first - 1];
  if (next && /^[,;]$/.test(next.kind)) return [previous?.end ?? member.start, next.end];
  return [previous?.kind === ',' ? previous.start : (previous?.end ?? member.start), member.end];
}
