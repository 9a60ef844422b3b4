import { expect, test } from 'vitest';
import { addOrigin } from '../support/sandbox.js';
import { createCleanFork, createConflictingFork, RESOLVED, stop, upgrade } from '../support/upgrade-scenarios.js';
import { observeCheckout, WALK_TIMEOUT, walkSteps } from './walk.js';

const manifest = { after: { promote: ['tail -1 app.txt > "$HOME/running"'] } };
const DRAFTS = { 'other.txt': 'draft\n', 'notes.txt': 'mine\n' };

function expectDrafts(fork) {
  for (const [path, content] of Object.entries(DRAFTS)) expect(fork.read(path)).toBe(content);
}

test(
  "an interrupted --promote --push can be finished, and keeps the user's drafts",
  () => {
    const { sandbox, fork } = createCleanFork({ manifest });
    const origin = addOrigin(sandbox, fork);
    const allowed = [fork.head(), fork.head(upgrade(fork).branch)];
    fork.write(DRAFTS);
    return walkSteps({
      sandbox,
      fork,
      args: ['upgrade', '--promote', '--push'],
      expectIntact() {
        expect(allowed).toContain(fork.head('main'));
        expectDrafts(fork);
      },
      observe: () => [observeCheckout(fork), origin.head('main'), sandbox.read('home/running')],
    });
  },
  WALK_TIMEOUT,
);

test(
  'an interrupted rollback can be finished, and leaves an earlier promotion alone',
  () => {
    const { sandbox, upstream, fork } = createCleanFork({ manifest });
    const allowed = [{}, { 'new.txt': null, 'second.txt': 'second\n' }].map((files) => {
      upstream.commit(files);
      upgrade(fork);
      return upgrade(fork, '--promote').commit;
    });
    sandbox.write({ 'home/running': null });
    fork.write(DRAFTS);
    return walkSteps({
      sandbox,
      fork,
      args: ['rollback'],
      expectIntact() {
        expect(allowed).toContain(fork.head('main'));
        expectDrafts(fork);
      },
      observe: () => [observeCheckout(fork), sandbox.read('home/running')],
    });
  },
  WALK_TIMEOUT,
);

test.each([[[]], [['--in-place']]])(
  'an interrupted --abort after upgrade %j keeps the resolution',
  (flags) => {
    const { sandbox, fork } = createConflictingFork();
    const before = fork.head();
    const { worktree, branch } = stop(fork, ...flags);
    const folder = fork.at(worktree).write({ 'app.txt': RESOLVED });
    return walkSteps({
      sandbox,
      fork,
      args: ['upgrade', '--abort'],
      expectIntact() {
        const saved = fork.tryGit('show', `refs/${branch.replace('/', '/aborted/')}:app.txt`).stdout;
        expect([fork.head('main'), saved || folder.read('app.txt')]).toEqual([before, RESOLVED]);
      },
      observe: () => [observeCheckout(fork), fork.exists('.git/MERGE_HEAD')],
    });
  },
  WALK_TIMEOUT,
);
