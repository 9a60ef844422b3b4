import type { Violation } from '../../audit/types.js';
import { redactUrls } from '../../system/text/redact.js';
import { type Annotation, formatAnnotation, isOnGitHub } from '../../system/text/workflow-commands.js';

export function listAnnotations(violations: Violation[]): Annotation[] {
  return violations.map(({ kind, path, pattern, intent, line, movedTo }) => {
    const place = { level: 'error', file: path ?? undefined, line } as const;
    if (kind === 'conflict-markers') return { ...place, title: 'Leftover conflict marker', message: pattern };
    const reason = intent ? `\nIntent: ${intent}` : '';
    if (kind === 'forbidden-pattern')
      return { ...place, title: 'mustNotAppear pattern', message: `${path} holds ${pattern}${reason}` };
    const where =
      path === null
        ? 'No tracked file holds'
        : `${path} ${kind === 'missing-file' ? 'is missing, and with it' : 'no longer holds'}`;
    return {
      ...place,
      title: 'Lost mustPreserve pattern',
      message: `${where} ${pattern}${reason}${movedTo ? `\nIt has moved to ${movedTo}` : ''}`,
    };
  });
}

/** In GitHub Actions, shows these beside the code. The runner reads stderr too, so stdout stays one document. */
export function annotate(annotations: Annotation[]): void {
  if (!isOnGitHub()) return;
  for (const annotation of annotations) process.stderr.write(`${redactUrls(formatAnnotation(annotation))}\n`);
}
