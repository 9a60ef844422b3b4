import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareCommits } from '../../../../src/sources/template/infer/history.js';
import { LogParser } from '../../../../src/sources/template/infer/read-history.js';
import { createRepository, createSandbox, executable } from '../../../support/sandbox.js';

test.each(['sha1', 'sha256'])('%s: however the log arrives, any two commits differ as git says', (format) => {
  const start = { 'a.txt': 'a', ':odd\nnamé': 'b', 'run.sh': 'run' };
  const repo = createRepository(createSandbox(), 'repo', start, `--object-format=${format}`);
  repo.git('switch', '-qc', 'side');
  repo.commit({ 'a.txt': null, 'run.sh': executable('run') });
  repo.git('switch', '-q', 'main');
  repo.commit({ ':odd\nnamé': 'c', 'b/c.txt': 'c' });
  repo.commit();
  repo.git('merge', '-q', 'side');
  const flags = ['--raw', '-z', '--no-abbrev', '--no-renames', '--diff-merges=first-parent', '--date-order'];
  const log = Buffer.from(repo.git('log', ...flags, '--reverse', '--format=%H %T %ct %P'));
  const trees = new Map(
    repo
      .git('rev-list', 'HEAD')
      .split('\n')
      .map((oid) => [oid, repo.tree(oid)]),
  );

  const property = fc.property(fc.integer({ min: 1, max: 400 }), (size) => {
    const parser = new LogParser();
    for (let at = 0; at < log.length; at += size) parser.push(log.subarray(at, at + size));
    const { commits } = parser.history;
    expect(commits).toHaveLength(5);
    for (const [a, b] of commits.flatMap((one) => commits.map((other) => [one, other]))) {
      const [left, right] = [trees.get(a.oid), trees.get(b.oid)];
      const differing = Object.keys({ ...left, ...right }).filter((path) => left[path] !== right[path]);
      expect(
        compareCommits(a, b)
          .map(([{ file }]) => file.path)
          .sort(),
      ).toEqual(differing.sort());
    }
  });
  fc.assert(property, { seed: 4, numRuns: 30 });
});
