/** From the loosest to the tightest. */
const OPERATORS: [RegExp, (a: number, b: number) => number][] = [
  [/\|/, (a, b) => a | b],
  [/<<|shl/, (a, b) => a * 2 ** b],
  [/\+/, (a, b) => a + b],
  [/(?<!\*)\*(?!\*)/, (a, b) => a * b],
  [/\*\*/, (a, b) => a ** b],
];

/** The whole number that a literal or a simple sum stands for, as `8`, `0x08`, `010`, `8u8` and `1 << 3` all do. */
export function readNumber(spelling: string): number | undefined {
  const value = evaluate(spelling.replace(/^\(|\)$|[\s_]/g, ''));
  return Number.isSafeInteger(value) ? value : undefined;
}

function evaluate(text: string): number {
  for (const [sign, apply] of OPERATORS) {
    if (sign.test(text)) return text.split(sign).map(evaluate).reduce(apply);
  }
  const digits = text.replace(/([ui](8|16|32|64|128|size)|[ul]{1,3}|n)$/i, '');
  return digits === '' ? Number.NaN : Number(digits.replace(/^0(?=[0-7]+$)/, '0o'));
}
