import type { Sides } from '../../../engine/types.js';

/**
 * This many characters are enough to recognise a secret. Shorter secrets are hidden only where they are a whole
 * word.
 */
const RECOGNISABLE_LENGTH = 8;

/** Swaps secrets for placeholders, and back. The map exists only in this object. */
export class Placeholders {
  private readonly secrets: string[];
  private readonly stem: string;
  private readonly form: RegExp;
  private readonly names = new Map<string, string>();
  private readonly values = new Map<string, string>();

  /** `texts` is everything that will be hidden: no placeholder may look like something in it. */
  constructor(secrets: string[], texts: string[]) {
    this.secrets = [...new Set(secrets)];
    let stem = 'FORKLINE_SECRET_';
    while (texts.some((text) => text.toUpperCase().includes(stem))) stem += 'X';
    this.stem = stem;
    this.form = new RegExp(`__${stem}\\d+__`, 'g');
  }

  get example(): string | undefined {
    return this.values.keys().next().value;
  }

  hide(text: string): string {
    let [result, at] = ['', 0];
    for (const [start, end] of this.findSpans(text)) {
      result += text.slice(at, start) + this.nameOf(text.slice(start, end));
      at = end;
    }
    return result + text.slice(at);
  }

  /**
   * Also hides parts of secrets, for good. Use it for an intent, a pattern or a reason, which may cut or escape
   * a secret.
   */
  hidePieces(text: string): string {
    const all = this.secrets.join('\n');
    const revealsSecret = (word: string): boolean =>
      (word.length < RECOGNISABLE_LENGTH && this.secrets.includes(word)) ||
      Array.from({ length: word.length - RECOGNISABLE_LENGTH + 1 }, (_, i) =>
        word.slice(i, i + RECOGNISABLE_LENGTH),
      ).some((piece) => all.includes(piece));
    return this.hide(text).replace(/[^\s"'`]+/g, (word) =>
      word.replaceAll('\\', '').split(this.form).some(revealsSecret) ? '[hidden]' : word,
    );
  }

  restore(text: string): string {
    return text.replace(this.form, (name) => this.values.get(name) ?? name);
  }

  /** What is wrong with the placeholders of an answer. `sides` must have their secrets hidden. */
  findFaults(answer: string, sides: Sides<string>): string[] {
    const faults: string[] = [];
    const rest = answer.replace(this.form, (name) => (this.values.has(name) ? '' : name));
    if (rest.toUpperCase().includes(this.stem)) faults.push('It has a placeholder that was altered or made up.');
    for (const name of this.values.keys()) {
      const countIn = (text: string): number => text.split(name).length - 1;
      const base = countIn(sides.base);
      const ours = countIn(sides.ours);
      const theirs = countIn(sides.theirs);
      const kept = countIn(answer);
      if (kept === 0 && ours > 0 && theirs >= base) faults.push(`It drops the placeholder ${name}.`);
      // A copy could put the secret where it is published or sent away.
      if (kept > ours + theirs - Math.min(base, ours, theirs)) faults.push(`It copies the placeholder ${name}.`);
    }
    return faults;
  }

  private nameOf(value: string): string {
    const name = this.names.get(value) ?? `__${this.stem}${this.names.size + 1}__`;
    this.names.set(value, name);
    this.values.set(name, value);
    return name;
  }

  /** Overlapping secrets become one span, so that no end of either shows. */
  private findSpans(text: string): [start: number, end: number][] {
    const found: [number, number][] = [];
    for (const secret of this.secrets) {
      for (let start = text.indexOf(secret); start !== -1; start = text.indexOf(secret, start + secret.length)) {
        const end = start + secret.length;
        const isInWord = /[A-Za-z\d]/.test(`${text[start - 1] ?? ''}${text[end] ?? ''}`);
        if (secret.length >= RECOGNISABLE_LENGTH || !isInWord || text[start - 2] === '\\' || text[start - 1] === '\\')
          found.push([start, end]);
      }
    }
    const spans: [number, number][] = [];
    for (const [start, end] of found.sort((a, b) => a[0] - b[0])) {
      const last = spans.at(-1);
      if (last && start <= last[1]) last[1] = Math.max(last[1], end);
      else spans.push([start, end]);
    }
    return spans;
  }
}
