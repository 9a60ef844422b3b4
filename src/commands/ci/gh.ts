import { EXIT, ForklineError, refuse } from '../../system/errors.js';
import { runCommand } from '../../system/process/run-command.js';

export interface PullRequest {
  number: number;
  url: string;
  state: 'OPEN' | 'CLOSED' | 'MERGED';
  isDraft: boolean;
  body: string;
}

export interface Proposal {
  title: string;
  body: string;
  draft: boolean;
}

const TIMEOUT_MS = 120_000;

/** `host/owner/name`, as `gh --repo` takes it. Undefined for a path. */
export function parseRepository(url: string): string | undefined {
  const form =
    /^(?:(?:https?|ssh):\/\/(?:[^@/]*@)?([\w.-]+)(?::\d+)?\/|[^@/]+@([\w.-]+):\/?)([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/;
  const [, host, scpHost, name] = form.exec(url) ?? [];
  return name && `${(host ?? scpHost)?.replace(/^(ssh|www)\.(?=github\.com$)/, '')}/${name}`;
}

/** The pull requests from one branch into another, through the `gh` CLI. */
export class PullRequests {
  private readonly place: { cwd: string; env: NodeJS.ProcessEnv; repository?: string; head: string; base: string };

  constructor(place: PullRequests['place']) {
    this.place = place;
  }

  /** The open one, or else the newest. */
  async find(): Promise<PullRequest | undefined> {
    const fields = 'number,url,state,isDraft,body,isCrossRepository';
    const output = await this.run('list', [...this.branches, '--state=all', '--limit=100', `--json=${fields}`]);
    // `--head` also matches a branch of that name in anybody's fork.
    const own = (JSON.parse(output) as (PullRequest & { isCrossRepository: boolean })[])
      .filter((one) => !one.isCrossRepository)
      .sort((a, b) => b.number - a.number);
    return own.find(({ state }) => state === 'OPEN') ?? own[0];
  }

  /** Returns the new pull request's URL. */
  async create({ title, body, draft }: Proposal): Promise<string> {
    const flags = [...this.branches, `--title=${title}`, '--body-file=-', ...(draft ? ['--draft'] : [])];
    return (await this.run('create', flags, body)).trim().split('\n').at(-1) ?? '';
  }

  async edit({ number }: PullRequest, { title, body }: Proposal): Promise<void> {
    await this.run('edit', [String(number), `--title=${title}`, '--body-file=-'], body);
  }

  async setDraft({ number }: PullRequest, draft: boolean): Promise<void> {
    await this.run('ready', [String(number), ...(draft ? ['--undo'] : [])]);
  }

  async close({ number }: PullRequest, comment: string): Promise<void> {
    await this.run('close', [String(number), `--comment=${comment}`]);
  }

  private get branches(): string[] {
    return [`--head=${this.place.head}`, `--base=${this.place.base}`];
  }

  private async run(verb: string, args: string[], input?: string): Promise<string> {
    const { cwd, env, repository } = this.place;
    const command = ['gh', 'pr', verb, ...args, ...(repository ? [`--repo=${repository}`] : [])];
    const quiet = { GH_PROMPT_DISABLED: '1', NO_COLOR: '1', CLICOLOR_FORCE: undefined, GH_FORCE_TTY: undefined };
    const result = await runCommand(command, { cwd, env: { ...env, ...quiet }, input, timeoutMs: TIMEOUT_MS });
    if (result.ok) return result.stdout;
    if (result.notFound) {
      throw refuse(
        'gh-missing',
        'gh was not found on PATH. Nothing was pushed.',
        'Install the GitHub CLI, or add --no-pr to push only.',
      );
    }
    throw new ForklineError('gh-failed', `gh pr ${verb} failed: ${result.timedOut ? 'it timed out' : result.tail}`, {
      hints: [
        'GH_TOKEN must be allowed to write contents and pull requests.',
        'For the built-in token, let Actions create pull requests, under Settings > Actions > General.',
        'Then run this again: it carries on from what is already pushed.',
      ],
      exitCode: verb === 'list' ? EXIT.refused : EXIT.needsPerson,
    });
  }
}
