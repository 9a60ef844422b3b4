import { compareVersions } from '../../project/versions.js';

export interface Span {
  from: string;
  to: string;
}

export interface Chain<Link extends Span> {
  links: Link[];
  /** The version ranges that no hop covers. */
  gaps: Span[];
}

export function isBefore(a: string, b: string): boolean {
  return compareVersions(a, b) < 0;
}

export function findNewest(versions: (string | undefined)[]): string | undefined {
  return versions
    .filter((version) => version !== undefined)
    .sort(compareVersions)
    .at(-1);
}

/**
 * Finds the hops that lead from one version to another. A hop can start at any version from its `from` up to its `to`.
 * We prefer the chain with the fewest gaps, then hops that start exactly at their `from`, then shorter hops.
 */
export function findChain<Link extends Span>(hops: Link[], { from, to }: Span): Chain<Link> {
  const usable = hops
    .filter((hop) => isBefore(from, hop.to) && !isBefore(to, hop.to))
    .sort((a, b) => compareVersions(b.from, a.from) || compareVersions(a.to, b.to));
  // A gap costs more than any number of inexact starts.
  type Route = Chain<Link> & { cost: number };
  const known = new Map<string, Route>([[to, { links: [], gaps: [], cost: 0 }]]);
  const search = (at: string): Route => {
    const covering = usable.filter((hop) => !isBefore(at, hop.from) && isBefore(at, hop.to));
    if (covering.length === 0) {
      const next = usable.findLast((hop) => isBefore(at, hop.from))?.from ?? to;
      const rest = routeFrom(next);
      return { ...rest, gaps: [{ from: at, to: next }, ...rest.gaps], cost: rest.cost + usable.length + 1 };
    }
    const costOf = (hop: Link): number => routeFrom(hop.to).cost + (hop.from === at ? 0 : 1);
    const best = covering.reduce((chosen, hop) => (costOf(hop) < costOf(chosen) ? hop : chosen));
    const rest = routeFrom(best.to);
    return { ...rest, links: [best, ...rest.links], cost: costOf(best) };
  };
  const routeFrom = (at: string): Route => {
    const route = known.get(at) ?? search(at);
    known.set(at, route);
    return route;
  };
  const { links, gaps } = routeFrom(isBefore(from, to) ? from : to);
  return { links, gaps };
}
