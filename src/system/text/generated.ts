import { toBuffer } from './decode.js';

const SOURCE_MAP = /\.([cm]?js|css|ts)\.map$/i;
const MINIFIED_NAME = /[.-]min\.([cm]?js|css)$/i;
const BUNDLE_TYPE = /\.([cm]?js|css)$/i;
/** No person writes scripts or styles whose lines are this long on average. */
const MINIFIED_LINE_LENGTH = 500;

const HEADER_LENGTH = 2000;
const HEADER_LINES = 12;
const COMMENT = /^\s*(\/\/|\/?\*|#|<!--|--|;|"""|\{#|"(\/\/|_+comment|_+generated)\w*":)/;
/** A comment that only mentions generating, as a generator's own source does, is not enough. */
const GENERATED_HEADERS = [
  /@generated\b/,
  /\bgenerated\b.*\b(do not|don't|never) (\w+ )?(edit|modify|change)\b/i,
  /\b(do not|don't|never) (\w+ )?(edit|modify|change)\b.*\bgenerated\b/i,
  /\bthis (file|code|module) (is|was|has been) (auto-?|automatically )?generated\b/i,
  /^\W*(auto-?|automatically )generated( (by|from|with|file|code)\b|\W*$)/i,
  /^\W*(code |file )?generated (by|from|with|automatically|file)\b/i,
];

/** Smaller files parse in well under a second, and their conflicts can often be settled. */
export const PARSED_GENERATED_LENGTH = 200_000;
/** Minified code has several times as much syntax for its length. */
const PARSED_MINIFIED_LENGTH = 50_000;

/** Why a file looks as if a program wrote it, such as `it is minified`. Undefined for any other file. */
export function explainGenerated(path: string, content: Uint8Array | string): string | undefined {
  if (SOURCE_MAP.test(path)) return 'it is a source map';
  if (isMinified(path, content)) return 'it is minified';
  const isGenerated = (line: string): boolean => GENERATED_HEADERS.some((header) => header.test(line));
  return readHeader(path, content).some(isGenerated) ? 'its header says that it is generated' : undefined;
}

/** True for a generated file that is so large that parsing it would take seconds. */
export function isLargeGenerated(path: string, content: Uint8Array | string): boolean {
  if (content.length > PARSED_MINIFIED_LENGTH && isMinified(path, content)) return true;
  return content.length > PARSED_GENERATED_LENGTH && explainGenerated(path, content) !== undefined;
}

/** The comments among a file's first lines. */
export function readHeader(path: string, content: Uint8Array | string): string[] {
  const start =
    typeof content === 'string'
      ? content.slice(0, HEADER_LENGTH)
      : toBuffer(content).toString('utf8', 0, HEADER_LENGTH);
  // In Markdown, `#` and `*` start headings and lists.
  const comment = /\.(mdx?|markdown)$/i.test(path) ? /^\s*<!--/ : COMMENT;
  return start.split('\n', HEADER_LINES).filter((line) => comment.test(line));
}

function isMinified(path: string, content: Uint8Array | string): boolean {
  return MINIFIED_NAME.test(path) || (BUNDLE_TYPE.test(path) && hasLongLines(content));
}

function hasLongLines(content: Uint8Array | string): boolean {
  const text = typeof content === 'string' ? content : toBuffer(content);
  let lines = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
  return text.length > lines * MINIFIED_LINE_LENGTH;
}
