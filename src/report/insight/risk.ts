import type { Verdict } from '../../audit/types.js';
import type { PlanFile } from '../../plan/types.js';
import type { Risk } from '../../project/manifest/schema.js';
import { takesTheirs } from '../../project/manifest/strategies.js';
import { count, listSome } from '../../system/text/words.js';
import { isTaken } from './callouts.js';
import { findSensitiveKind, isDocs } from './path-kinds.js';
import type { Callouts, Insight, RatedFile, RiskRating } from './types.js';

const RANKS: Record<Risk, number> = { low: 0, medium: 1, high: 2 };

/** A file is heavily customised from this many changed lines, or from the smaller number when they are a large share. */
const HEAVY = { lines: 100, smallLines: 20, share: 0.3 };

export function compareRisks(a: Risk, b: Risk): number {
  return RANKS[a] - RANKS[b];
}

/** What is known about one file besides its place in the plan. */
export interface RiskFacts {
  /** From the manifest. */
  ruled?: Risk;
  /** Its conflict no longer waits for anybody. */
  resolved?: boolean;
  /** A mustPreserve pattern that the merge takes out of it. */
  lostPattern?: string;
  /** The worst that the audit found in it. */
  finding?: 'block' | 'warn';
  /** Lines that the fork changed, and the lines it had to begin with. */
  customised?: { changed: number; of: number };
  callouts?: Callouts;
}

/** A cause, for counting files by, and what to say about this one file. */
type Rating = [level: Risk, cause: string, detail?: string];

export function isResolverFile({ resolutions = [] }: Pick<PlanFile, 'resolutions'>): boolean {
  return resolutions.some(({ method }) => method === 'resolver');
}

function rate(file: PlanFile, facts: RiskFacts): Rating {
  // No rule makes these safe: they stop an upgrade, or nobody has read them.
  if (isResolverFile(file)) return ['high', 'written by your resolver'];
  if (file.outcome === 'conflict') return ['high', facts.resolved ? 'resolved by hand' : 'conflict'];
  if (facts.lostPattern !== undefined) return ['high', 'threatened pattern', facts.lostPattern];
  if (facts.finding === 'block') return ['high', 'broken by the merge'];
  if (!isTaken(file)) return ['low', 'your file does not change'];
  if (facts.ruled) return [facts.ruled, 'set by a rule'];
  if (file.outcome === 'overwritten')
    return ['medium', takesTheirs(file.strategy) ? 'your edits discarded' : 'your version replaced'];
  if (isDocs(file.path)) return ['low', 'docs'];
  const { changed = 0, of = 0 } = facts.customised ?? {};
  if (changed >= HEAVY.lines || (changed >= HEAVY.smallLines && changed >= of * HEAVY.share))
    return ['high', 'heavily customised', `you changed ${changed} lines`];
  return rateSensitive(file, facts) ?? rateOrdinary(file, facts);
}

function rateSensitive({ path, outcome }: PlanFile, { callouts, finding }: RiskFacts): Rating | undefined {
  const listChanged = (change: string): string[] =>
    (callouts?.dependencies ?? []).filter((one) => one.path === path && one.change === change).map(({ name }) => name);
  const named: [cause: string, names: string[]][] = [
    ['install script', (callouts?.installScripts ?? []).filter((one) => one.path === path).map(({ name }) => name)],
    ['major bump', listChanged('major')],
    ['new dependency', listChanged('new')],
    ['dependency from another source', listChanged('other')],
    [
      'environment variables',
      (callouts?.envVars ?? []).filter((one) => one.paths.includes(path)).map(({ name }) => name),
    ],
  ];
  const [cause, names] = named.find(([, found]) => found.length > 0) ?? [];
  if (cause && names) return ['medium', cause, listSome(names, 3)];
  const kind = findSensitiveKind(path);
  if (kind) return ['medium', kind];
  if (finding) return ['medium', 'worth a look after the merge'];
  return outcome === 'settled' ? ['medium', 'settled automatically'] : undefined;
}

function rateOrdinary({ path, outcome }: PlanFile, { callouts }: RiskFacts): Rating {
  const bumps = (callouts?.dependencies ?? []).filter((one) => one.path === path).map(({ change }) => change);
  if (bumps.includes('minor')) return ['low', 'minor bumps'];
  if (bumps.includes('patch')) return ['low', 'patch bumps'];
  if (outcome === 'new') return ['low', 'new file'];
  return ['low', outcome === 'merged' ? 'merges cleanly with your edits' : 'changed only upstream'];
}

export function rateFile(file: PlanFile, facts: RiskFacts): RatedFile {
  const [risk, cause, detail] = rate(file, facts);
  return { ...file, risk, riskReason: detail ? `${cause}: ${detail}` : cause };
}

/** The risk of the whole update: that of its riskiest files, and at least medium when upstream says it breaks things. */
export function rateUpdate({ files, commits }: Pick<Insight, 'files' | 'commits'>, verdict: Verdict): RiskRating {
  const forbidden = verdict.violations.filter(({ kind }) => kind === 'forbidden-pattern').length;
  const lost = verdict.violations.filter(({ kind }) => kind === 'lost-pattern' || kind === 'missing-file').length;
  const broken = verdict.findings.some(({ severity }) => severity === 'block');
  const floor: Risk = lost + forbidden > 0 || broken ? 'high' : commits.breaking.length > 0 ? 'medium' : 'low';
  const level = files.reduce((most: Risk, { risk }) => (compareRisks(risk, most) > 0 ? risk : most), floor);
  const riskiest = files.filter((file) => file.risk === level && (level !== 'low' || isTaken(file)));
  const causes = new Map<string, number>();
  for (const { riskReason } of riskiest) {
    const [cause = ''] = riskReason.split(':');
    causes.set(cause, (causes.get(cause) ?? 0) + 1);
  }
  const conflicts = causes.get('conflict') ?? 0;
  const others = [...causes].filter(([cause]) => cause !== 'conflict' && cause !== 'threatened pattern');
  const reasons = [
    ...(conflicts > 0 ? [count(conflicts, 'conflict')] : []),
    ...(lost > 0 ? [count(lost, 'threatened pattern')] : []),
    ...(forbidden > 0 ? [count(forbidden, 'forbidden pattern')] : []),
    ...others.sort((a, b) => b[1] - a[1]).map(([cause, amount]) => `${cause} (${count(amount, 'file')})`),
  ];
  // A breaking change makes the risk medium. It leads the reasons, unless something worse made the risk high.
  if (commits.breaking.length > 0)
    reasons.splice(level === 'high' ? reasons.length : 0, 0, count(commits.breaking.length, 'breaking change'));
  return { level, reason: listSome(reasons, 4) || (broken ? 'broken by the merge' : 'none of your files changes') };
}
