/** A call that is known by its first argument, such as `router.get('/users', …)` or `it('adds', …)`. */
export interface NamedCall {
  callee: string;
  name: string;
}

const TEST = /^(it|test|describe|(vi|jest)\.mock)(\.\w+)?$/;
const ROUTE = /^(?:\w*(?:app|router|server|api)\.|Route::)(get|post|put|patch|delete|use|all|any)$/i;

/** Tests with different names can run in either order, and so can routes that no request matches both of. */
export function callsCommute(a: NamedCall | undefined, b: NamedCall | undefined): boolean {
  if (!a || !b) return false;
  if (TEST.test(a.callee) && TEST.test(b.callee)) return a.name !== b.name;
  const [one, other] = [a, b].map(({ callee }) => ROUTE.exec(callee)?.[1]);
  if (!one || !other) return false;
  if (one !== other && ![one, other].some((verb) => /^(use|all|any)$/.test(verb))) return true;
  const [left, right] = [readFixedSegments(a.name), readFixedSegments(b.name)];
  return left.some((segment, index) => index < right.length && segment !== right[index]);
}

/** The segments of a path that come before its first parameter or wildcard. */
function readFixedSegments(path: string): string[] {
  const segments = path.toLowerCase().split('/').filter(Boolean);
  const variable = segments.findIndex((segment) => /[^\w.-]/.test(segment));
  return variable < 0 ? segments : segments.slice(0, variable);
}
