import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { Git, type GitOptions } from './git.js';

/** git for a shell prompt or a heartbeat: it asks for no password even on a terminal, and gives up after a while. */
export class ImpatientGit extends Git {
  private readonly patienceMs: number;

  constructor({ cwd, env }: Git, patienceMs: number) {
    super(cwd, { ...env, GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never' });
    this.patienceMs = patienceMs;
  }

  override start(args: string[], options?: GitOptions): ChildProcessWithoutNullStreams {
    const child = super.start(args, options);
    const timer = setTimeout(() => {
      child.kill();
      // A remote helper outlives git, and would hold the pipes open; ending them here closes them.
      if (!child.stderr.readableEnded) child.stderr.push(`no answer within ${this.patienceMs / 1000} seconds\n`);
      for (const stream of [child.stdout, child.stderr]) stream.push(null);
    }, this.patienceMs).unref();
    return child.on('close', () => clearTimeout(timer));
  }
}
