import type { Project } from './project.js';

const SUBJECT = '{subject}';
const ENDS_IN_TRAILER = /\n\n([\w-]+: .*\n)*[\w-]+: .*$/;

/** The message of a commit that forkline makes, in the form that the manifest's `commit` asks for. */
export async function wordCommit({ repo, manifest }: Project, message: string): Promise<string> {
  const { message: template = SUBJECT, signOff } = manifest.commit ?? {};
  const [subject = '', ...body] = message.trimEnd().split('\n');
  // After a prefix such as `chore: `, commit linters want a small letter.
  const fill = (_: string, offset: number): string =>
    offset === 0 ? subject : subject.charAt(0).toLowerCase() + subject.slice(1);
  const worded = [template.trim().replaceAll(SUBJECT, fill), ...body].join('\n');
  if (!signOff) return worded;
  // A dry run needs no identity. A real commit is refused without one.
  const identity = (await repo.git.attempt(['var', 'GIT_COMMITTER_IDENT'])).stdout.toString('utf8');
  const signer = /^.*>/.exec(identity)?.[0];
  return signer ? `${worded}${ENDS_IN_TRAILER.test(worded) ? '\n' : '\n\n'}Signed-off-by: ${signer}` : worded;
}
