import { buildReport } from '../../src/report/build.js';
import { groupCommits } from '../../src/report/insight/commits.js';

export function sampleFile(path, changes = {}) {
  const rating = { risk: 'low', riskReason: 'not customised' };
  return { path, outcome: 'updated', reason: 'upstream edited it', strategy: 'merge', ...rating, ...changes };
}

/** A stopped attempt with `text` in every place that upstream can write to. */
export function sampleReport(text, files = []) {
  const resolutions = [{ method: 'resolver' }];
  const check = { name: 'test', ok: false, status: 'failed', durationMs: 5, log: 'test.log', tail: text };
  return buildReport({
    source: 'attempt',
    status: 'conflicts',
    createdAt: '2030-01-02T03:04:05.000Z',
    plans: [],
    unresolved: [text],
    result: {
      realBranch: 'main',
      branch: 'upgrade/1',
      conflicts: [text],
      steps: [{ kind: 'upstream', title: `Merge ${text}`, outcome: 'applied' }],
      checks: [check],
      violations: [{ kind: 'conflict-markers', path: text, pattern: text }],
      findings: [{ kind: 'duplicate', severity: 'warn', path: text, message: text }],
      notices: [{ code: 'note', message: text, hints: [text] }],
    },
    insight: {
      ahead: 1,
      behind: 1,
      risk: { level: 'high', reason: '1 conflict' },
      commits: groupCommits([{ id: 'a'.repeat(40), subject: `fix: ${text}`, date: '' }]),
      changelog: [{ path: text, text }],
      callouts: {
        dependencies: [{ path: text, name: text, to: text, change: 'new' }],
        installScripts: [{ path: text, name: 'install', run: text }],
        envVars: [{ name: 'KEY', paths: [text] }],
        migrations: [text],
      },
      files: [
        sampleFile(text, { outcome: 'conflict', reason: text, notes: [text], risk: 'high', riskReason: text }),
        sampleFile('by-resolver.ts', { outcome: 'settled', reason: 'resolver', resolutions, risk: 'high' }),
        ...files,
      ],
    },
  });
}
