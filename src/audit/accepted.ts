import type { Plan } from '../plan/types.js';
import type { Finding, Verdict } from './types.js';

export function listAccepted(plans: Plan[]): Set<string> {
  return new Set(plans.flatMap((plan) => plan.accepted ?? []));
}

/** Leaves out the line, so that an edit further up the file does not make it a new finding. */
export function identifyFinding({ kind, path, message }: Finding): string {
  return JSON.stringify([kind, path, message]);
}

/** The verdict with the findings that a person has accepted set apart, where they block nothing. */
export function setAcceptedApart(verdict: Verdict, plans: Plan[]): Verdict {
  const known = listAccepted(plans);
  const accepted = verdict.findings.filter((finding) => known.has(identifyFinding(finding)));
  if (accepted.length === 0) return verdict;
  const findings = verdict.findings.filter((finding) => !accepted.includes(finding));
  return { ...verdict, findings, accepted: [...(verdict.accepted ?? []), ...accepted] };
}
