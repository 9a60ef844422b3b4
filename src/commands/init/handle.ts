import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderList, renderNext, renderNotices, renderRows } from '../../report/terminal/sections.js';
import type { Candidate } from '../../sources/template/origin.js';
import { EXIT } from '../../system/errors.js';
import { bold, dim, green, yellow } from '../../system/text/terminal.js';
import { quoteForShell, shortId } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { renderTransforms } from '../shared/print-transforms.js';
import { type InitResult, init } from './init.js';

export const handleInit: Handler = async ({ args, options, value }) => {
  const result = await init({
    ...options,
    url: args[0],
    base: value('base'),
    fromDir: value('from-dir'),
    into: value('into'),
  });
  const { problem } = result;
  if (!problem) return { json: result, text: renderSetUp(result, result.remote ?? options.upstreamRemote) };
  const text = joinSections(
    [`${yellow(bold('No base found.'))} ${problem.message}`, ...result.reasons.map((line) => `  ${line}`)].join('\n'),
    renderList('Candidates', result.candidates.map(describeCandidate)),
    renderNotices(result.notices),
    'The remote was added and fetched. No file was written.',
    renderNext(...problem.hints),
  );
  return { exitCode: EXIT.needsPerson, json: { ...result, error: problem }, text };
};

function describeCandidate({ commit, branch, date, subject, files, identical }: Candidate): string {
  const facts = `${date.slice(0, 10)}  ${branch ?? 'a tag'}  ${identical} of ${files} files unchanged`;
  return `${shortId(commit)}  ${facts}  ${dim(subject.slice(0, 50))}`;
}

function renderSetUp(result: InitResult, template: string | undefined): Page {
  const { base, confidence, remote, branch, manifest, manifestCreated, changedFiles, transforms, into } = result;
  const verb = manifestCreated ? 'Wrote' : changedFiles.includes(manifest ?? '') ? 'Added the folder to' : 'Kept';
  const isFurther = template && result.notices.some(({ code }) => code === 'further-upstream');
  const flag = isFurther ? ` --upstream-remote ${template}` : '';
  const commit = `git add ${changedFiles.map(quoteForShell).join(' ')} && git commit -m "Set up forkline"`;
  const source = remote ? `to follow ${remote}${branch ? `/${branch}` : ''}` : "to take the template's releases";
  const sureness = confidence === 'certain' ? confidence : yellow(confidence);
  const correction = confidence === 'likely' ? [dim(`If it is wrong: forkline init${flag} --base <commit>`)] : [];
  return joinSections(
    `${green(bold('Set up'))} ${source}${into ? ` in ${into}` : ''}.\n${verb} ${manifest}, and installed the merge driver and hooks.`,
    renderRows(`Base ${shortId(base ?? '')} (${sureness})`, [...result.reasons, ...correction]),
    manifestCreated && renderTransforms(`Proposed in ${manifest}; take out any that is wrong`, transforms),
    renderNotices(result.notices),
    renderNext(
      ...(remote ? [`forkline suggest --write${flag}   ${dim('# draft rules from your changes')}`] : []),
      ...(changedFiles.length > 0 ? [commit] : []),
      `forkline upgrade${flag}${remote ? '' : ' --from-dir <new release>'}`,
    ),
  );
}
