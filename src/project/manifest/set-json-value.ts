import { applyEdits, modify } from 'jsonc-parser';

/** JSON text with one value set, or removed if it is undefined. Comments and indentation stay. */
export function setJsonValue(text: string, path: string[], value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: indent !== '\t', tabSize: indent.length };
  return applyEdits(text, modify(text, path, value, { formattingOptions }));
}
