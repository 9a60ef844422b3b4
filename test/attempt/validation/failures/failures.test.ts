import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { judgeCheck } from '../../../../src/attempt/validation/failures/compare.js';
import { readJunitFailures } from '../../../../src/attempt/validation/failures/junit.js';
import { readPrintedFailures } from '../../../../src/attempt/validation/failures/tool-output.js';

/** What the real tools printed for a small project in `/shop`, without the stack frames of the tools themselves. */
const outputOf = (file) => readFileSync(new URL(`output/${file}`, import.meta.url), 'utf8').replaceAll('/shop/', '');

const TSC = [
  "src/fee.ts: TS2322: Type 'string' is not assignable to type 'number'.",
  "src/fee.ts: TS2304: Cannot find name 'missing'.",
];
const UNDEFINED = "src/fee.js: 'missing' is not defined no-undef";
const PRINTED = {
  'tsc.txt': TSC,
  'tsc-pretty.txt': TSC,
  'eslint.txt': ["src/broken.js: Parsing error: The keyword 'let' is reserved", UNDEFINED, UNDEFINED],
  'vitest.txt': [
    'v/broken.test.js',
    'v/shop.test.js > shop > reaches the bank',
    'v/shop.test.js > charges one coin',
    'Unhandled Error: left behind',
  ],
  'jest.txt': [
    'j/shop.test.js: shop › reaches the bank',
    'j/shop.test.js: charges one coin',
    'j/broken.test.js: Test suite failed to run',
  ],
  'node-tap.txt': ['n/broken.test.js', 'n/shop.test.js: shop > reaches the bank', 'n/shop.test.js: charges one coin'],
  'node-spec.txt': ['n/broken.test.js', 'n/shop.test.js: reaches the bank', 'n/shop.test.js: charges one coin'],
  'pytest.txt': ['test_shop.py::test_bank', 'test_shop.py::test_fee[a - b]', 'test_shop.py::test_setup'],
  'go.txt': [
    'shop/broken: build failed',
    'shop/fee: TestBank',
    'shop/fee: TestFee',
    'shop/fee: TestFee/one_coin',
    'broken/x_test.go: undefined: missing',
  ],
};

describe('reading', () => {
  test.each(Object.entries(PRINTED))('%s, whatever the lines, times and line endings', (file, names) => {
    const output = outputOf(file);
    const later = output
      .replace(/:\d+:\d+|\(\d+,\d+\)|(?<=^ +)\d+:\d+|\d+\.\d+(?=m?s)|(?<=not ok )\d/gm, (numbers) =>
        numbers.replace(/\d+/g, '77'),
      )
      .replaceAll('\n', '\r\n');
    expect(readPrintedFailures(output)).toEqual(names);
    expect(readPrintedFailures(later)).toEqual(names);
  });

  test('several tools in one check', () => {
    const output = Object.keys(PRINTED).map(outputOf).join('\n');
    expect(readPrintedFailures(output).sort()).toEqual(Object.values(PRINTED).flat().sort());
  });

  test.each([
    ['web test$ jest', 'web test: '],
    ['@shop/web:test: cache miss, executing 1f', '@shop/web:test: '],
  ])('a task that began with "%s"', (start, prefix) => {
    const output = `${start}\n${outputOf('jest.txt').replace(/^/gm, `other output\n${prefix}`)}`;
    expect(readPrintedFailures(output)).toEqual(PRINTED['jest.txt'].map((name) => prefix + name));
  });

  test("Jest's summary is not counted again, nor a test that is marked to do", () => {
    const [body, end] = outputOf('jest.txt').split(/(?=Test Suites:)/);
    const output = `${body}Summary of all failing tests\n${body}${end}not ok 1 - later # TODO\n`;
    expect(readPrintedFailures(output)).toEqual(PRINTED['jest.txt']);
  });

  test("ESLint's warnings count when they fail the run", () => {
    const output = `${outputOf('eslint.txt')}ESLint found too many warnings (maximum: 0).\n`;
    expect(readPrintedFailures(output)).toContainEqual(expect.stringContaining('no-unused-vars'));
  });

  test('JUnit XML', () => {
    expect(readJunitFailures(outputOf('pytest.xml'))).toEqual(
      ['test_bank', 'test_fee[a - b]', 'test_setup'].map((name) => `test_shop: ${name}`),
    );
    expect(readJunitFailures(outputOf('vitest.xml'))).toEqual([
      'v/broken.test.js',
      'v/shop.test.js: shop > reaches the bank',
      'v/shop.test.js: charges one coin',
    ]);
    const quoted = '<testsuite><testcase name="a"><system-out><![CDATA[<failure>]]></system-out></testcase><error/>';
    expect(readJunitFailures(quoted)).toEqual([]);
  });
});

describe('judging', () => {
  const failing = (printed, { reported = [], timedOut = false } = {}) => ({
    run: { ok: false, timedOut },
    failures: { printed, reported },
  });
  const SAME = { status: 'already-failing', compared: true };
  const UNKNOWN = { status: 'already-failing', compared: false };
  const worse = (...newFailures) => ({ status: 'failed', newFailures });

  test.each([
    ['the same failures in another order', failing(['a', 'b']), failing(['b', 'a']), SAME],
    ['fewer failures', failing(['a', 'b']), failing(['b']), SAME],
    ['one failure for another', failing(['a']), failing(['b']), worse('b')],
    ['the same error once more', failing(['a']), failing(['a', 'a']), worse('a')],
    ['a failure in a file that moved', failing(['old.ts: a']), failing(['new.ts: a']), SAME],
    ['a failure only in a report', failing(['a']), failing(['a'], { reported: ['b'] }), worse('b')],
    ['a named failure after none', failing([]), failing(['a']), worse('a')],
    ['a crash after named failures', failing(['a']), failing([]), { status: 'failed' }],
    ['a new time-out', failing(['a']), failing(['a'], { timedOut: true }), { status: 'failed' }],
    ['a baseline that timed out', failing([], { timedOut: true }), failing(['a']), UNKNOWN],
    ['output that names nothing', failing([]), failing([]), UNKNOWN],
    ['no baseline', undefined, failing(['a']), { status: 'failed' }],
  ])('%s', (_, before, after, verdict) => {
    const { status, compared, newFailures } = judgeCheck(after, before, [['old.ts', 'new.ts']]);
    expect({ status, compared, newFailures }).toEqual(verdict);
  });
});
