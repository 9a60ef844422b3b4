import { redactUrls } from '../../system/text/redact.js';
import { escapeControls } from '../../system/text/terminal.js';

/** HTML that is already safe. The `html` template escapes every other value. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | false | null | undefined | Content[];

function serialise(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(serialise).join('');
  if (content === false || content === null || content === undefined) return '';
  return escapeControls(redactUrls(String(content))).replace(
    /[&<>"']/g,
    (character) => `&#${character.charCodeAt(0)};`,
  );
}

/** A template whose values are escaped. Attributes must be quoted. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, i) => part.replace(/\n\s+/g, '\n') + serialise(values[i])).join(''));
}
