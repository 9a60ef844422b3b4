import { expect, test } from 'vitest';
import { createSkillFork, land, publish } from '../support/skills.js';
import { observeAttempt, WALK_TIMEOUT, walkSteps } from './walk.js';

test.each(['add', 'update'])(
  'an interrupted `skills %s` can be finished',
  async (verb) => {
    const { sandbox, upstream, fork } = createSkillFork();
    if (verb === 'update') {
      await land(fork, 'add', ['telegram']);
      publish(upstream, 'skill/telegram', { 'more.txt': 'more\n' });
    }
    const before = fork.head();
    return walkSteps({
      sandbox,
      fork,
      // Two skills are two commits, with a moment between them.
      args: ['skills', verb, 'telegram', ...(verb === 'add' ? ['voice'] : [])],
      expectIntact: () => expect([fork.head(), fork.status()]).toEqual([before, '']),
      observe: () => observeAttempt(fork),
    });
  },
  WALK_TIMEOUT,
);
