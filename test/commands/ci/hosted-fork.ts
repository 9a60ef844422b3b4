import { readFileSync } from 'node:fs';
import { addOrigin, createFork, executable, type ForkSetup } from '../../support/sandbox.js';

export const TOKEN = 'the-write-token-0123456789';
export const HEAD = 'forkline/ci/main';

/** A fork whose `origin` is a bare repository, with a stand-in `gh` that keeps its pull requests. */
export function createHostedFork(setup: ForkSetup) {
  const { sandbox, upstream, fork } = createFork({ ...setup, install: false });
  const origin = addOrigin(sandbox, fork);
  const repository = 'acme/fork';
  sandbox.write({
    'bin/gh': executable(readFileSync(new URL('stand-in-gh.cjs', import.meta.url), 'utf8')),
    'home/github.json': { token: TOKEN, repository, remote: origin.dir, requests: [], changes: [] },
  });
  const env = { PATH: `${sandbox.path('bin')}:${process.env.PATH}`, GITHUB_REPOSITORY: repository };
  const github = () => JSON.parse(sandbox.read('home/github.json'));
  let jobs = 0;
  /** A fresh clone, as each job gets. */
  const checkOut = () => {
    sandbox.git('clone', '-q', origin.dir, `job-${++jobs}`);
    return sandbox.at(`job-${jobs}`).with(env);
  };
  return {
    sandbox,
    upstream,
    fork,
    origin,
    github,
    checkOut,
    changeGitHub(change) {
      const state = github();
      change(state);
      sandbox.write({ 'home/github.json': state });
    },
    run: (...flags: string[]) =>
      checkOut()
        .with({ GH_TOKEN: TOKEN })
        .forkline('ci', 'run', '--json', ...flags),
  };
}
