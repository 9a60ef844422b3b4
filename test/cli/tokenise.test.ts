import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tokenise } from '../../src/cli/tokenise.js';

const FLAGS = [
  { name: 'directory', short: 'C', value: 'dir', summary: '' },
  { name: 'to', value: 'ref', summary: '' },
  { name: 'help', short: 'h', summary: '' },
];
const WORDS = '-- - -C -Cdir -h -hC -hCdir -hx -x --to --to= --to=a=b --help --help=1 --other --= 1.10 word'.split(' ');

test("fuzz: a command line is split as Node's own parser splits it", () => {
  const options = {
    directory: { type: 'string', short: 'C' },
    to: { type: 'string' },
    help: { type: 'boolean', short: 'h' },
  };
  fc.assert(
    fc.property(fc.array(fc.constantFrom('', ...WORDS), { maxLength: 6 }), (args) => {
      const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
      const expected = tokens.filter(({ kind }) => kind === 'option').map(({ kind, index, ...token }) => token);
      expect(tokenise(args, FLAGS)).toEqual({ options: expected, positionals });
    }),
    { seed: 1, numRuns: 2000 },
  );
});
