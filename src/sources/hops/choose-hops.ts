import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { EXIT, ForklineError, refuse } from '../../system/errors.js';
import type { Notice } from '../../system/notice.js';
import { type Chain, findChain, isBefore, type Span } from './chain.js';
import { findVersions, type Versions } from './find-versions.js';
import { HOP_FOLDERS } from './folders.js';
import { type FoundHop, readHops, readSource } from './hop-files.js';
import { conformHop, describeBadHop, parseHopVersion } from './parse-hop.js';
import { findSkippedOps } from './skipped-ops.js';
import type { HopOptions, HopRequest, HopStep } from './types.js';

/** The hops that the fork still needs. Each is checked here, so that a bad hop is refused before anything changes. */
export async function chooseHops(
  project: Project,
  request: HopRequest & { sources: string[] },
  options: HopOptions & { exclude?: string[] },
): Promise<HopStep[]> {
  const { repo, notices } = project;
  const { target } = request;
  const { hops, broken } = await readHops(repo, request.sources);
  const state = await readRemoteState(project, request.ours);
  const recorded = parseHopVersion(state.hops?.version ?? '');
  const caughtUp = recorded && hops.every((hop) => !isBefore(recorded, hop.to));
  if (caughtUp && broken.length === 0 && !options.hopsOnly) return [];

  const versions = await findVersions(project, request, hops);
  const { reached: from, target: to } = versions;
  const behind = !from || !to || isBefore(from, to) || hops.length === 0;
  const [unreadable] = broken;
  if (unreadable && behind) throw addAdvice(unreadable);
  notices.push(...broken.map((error) => ({ code: error.code, message: `Upstream's ${error.message}` })));
  if (!from || !to) {
    if (options.hopsOnly && hops.length > 0) throw describeUnknownVersion();
    return options.hopsOnly ? reportNoChain(project, options, describeNoHops(target.label)) : [];
  }

  const chain = findChain(hops, { from, to });
  const gaps = chain.gaps.filter((gap) => !versions.merged || isBefore(versions.merged, gap.to));
  if (options.hopsOnly && (gaps.length > 0 || isBefore(to, from))) {
    const notice = hops.length > 0 ? describeNoChain({ from, to }, { ...chain, gaps }, versions) : undefined;
    return reportNoChain(project, options, notice ?? describeNoHops(target.label));
  }
  for (const gap of gaps.filter((one) => one.to !== to)) {
    notices.push({ code: 'hop-gap', message: `Upstream has no hop from ${gap.from} to ${gap.to}; later hops go on.` });
  }
  const unreleased = hops.find(
    (hop) => !isBefore(hop.from, to) && versions.releases.every(({ version }) => isBefore(version, hop.to)),
  );
  if (unreleased && !target.tag) {
    const message = `The hop to ${unreleased.to} waits until upstream tags that release.`;
    notices.push({ code: 'hop-unreleased', message });
  }

  const merged = options.hopsOnly ? versions.merged : to;
  const commitOf = (version: string): string | undefined =>
    versions.releases.find((release) => release.version === version)?.commit;
  const steps: HopStep[] = [];
  for (const hop of chain.links) {
    const step: HopStep = {
      kind: 'hop',
      title: `Hop from ${hop.from} to ${hop.to}`,
      from: hop.from,
      to: hop.to,
      file: hop.file,
      commits: {
        source: hop.source,
        target: target.commit,
        base: versions.base,
        from: commitOf(hop.from),
        to: commitOf(hop.to),
      },
      merged: merged !== undefined && !isBefore(merged, hop.to),
      recordsBase: versions.baseFromRecord || undefined,
      exclude: options.exclude?.length ? options.exclude : undefined,
    };
    try {
      await requireValidHop(project, hop, step);
    } catch (error) {
      throw addAdvice(error);
    }
    if (state.skips?.length) step.skippedOps = await findSkippedOps(project, hop, state.skips);
    steps.push(step);
  }
  return steps;
}

async function requireValidHop({ repo }: Project, hop: FoundHop, step: HopStep): Promise<void> {
  for (const [i, op] of conformHop(hop).ops.entries()) {
    if ('fromTemplate' in op && !(await readSource(repo, step, op.fromTemplate))) {
      throw describeBadHop(hop.file, `ops[${i}].fromTemplate "${op.fromTemplate}" is not a file of the template.`);
    }
  }
}

function addAdvice(error: unknown): unknown {
  if (!(error instanceof ForklineError) || error.code !== 'bad-hop') return error;
  return refuse(
    'bad-hop',
    `Upstream's ${error.message} Nothing was changed.`,
    ...error.hints,
    "Tell the template's author: `forkline hops validate` shows this to them.",
    'To upgrade without hops for now, set "hops": false in the manifest and commit it.',
  );
}

function reportNoChain(project: Project, { strict }: HopOptions, notice: Omit<Notice, 'code'>): [] {
  const code = 'no-hop-chain';
  if (strict) throw new ForklineError(code, notice.message, { hints: notice.hints, exitCode: EXIT.needsPerson });
  project.notices.push({ code, ...notice });
  return [];
}

const MERGE_INSTEAD = 'To merge instead, with whatever hops there are: forkline upgrade';

function describeNoHops(label: string): Omit<Notice, 'code'> {
  const message = `There is no chain of hops: ${label} has none in ${HOP_FOLDERS.join(' or ')}. Nothing was changed.`;
  return { message, hints: [MERGE_INSTEAD] };
}

function describeNoChain({ from, to }: Span, { gaps: [gap] }: Chain<Span>, versions: Versions): Omit<Notice, 'code'> {
  const reason = gap ? `none leads on from ${gap.from}` : 'hops only lead forward';
  const message = `There is no chain of hops from ${from} to ${to}: ${reason}. Nothing was changed.`;
  if (!gap) return { message, hints: ['Name a later release with --to.'] };
  const partway = gap.from !== from && versions.releases.find((release) => release.version === gap.from);
  return {
    message,
    hints: [
      ...(partway ? [`To go as far as they lead: forkline upgrade --hops-only --to ${partway.tag}`] : []),
      MERGE_INSTEAD,
      `Or ask the template's author for a hop from ${gap.from} to ${gap.to}.`,
    ],
  };
}

function describeUnknownVersion(): ForklineError {
  return refuse(
    'unknown-version',
    'Nothing says which version of the template this project is at: it has no base and no BlakeTemplate_Version. Nothing was changed.',
    'Name that release: forkline upgrade --hops-only --base <tag>',
    'Or run `forkline init` to find it.',
  );
}
