const ENTITIES: Record<string, string> = { amp: '&', apos: "'", gt: '>', lt: '<', quot: '"' };

/** A tag that matters here. An attribute's value may hold a `>`. */
const TAG = /<(\/?(?:testcase|failure|error))(?=[\s/>])((?:[^>"']|"[^"]*"|'[^']*')*)>/g;

/** The test cases that failed in a JUnit XML report. Any other text has none. */
export function readJunitFailures(xml: string): string[] {
  if (!xml.includes('<testsuite')) return [];
  const failures: string[] = [];
  let testCase: string | undefined;
  for (const [, tag, attributes = ''] of xml.replace(/<!\[CDATA\[.*?\]\]>|<!--.*?-->/gs, '').matchAll(TAG)) {
    if (testCase !== undefined && (tag === 'failure' || tag === 'error')) failures.push(testCase);
    const opensCase = tag === 'testcase' && !attributes.endsWith('/');
    testCase = opensCase ? nameCase(attributes) : undefined;
  }
  return failures;
}

function nameCase(attributes: string): string {
  const values = new Map<string | undefined, string>();
  for (const [, key, , value = ''] of attributes.matchAll(/([\w:-]+)\s*=\s*(["'])(.*?)\2/gs)) {
    values.set(
      key,
      value.replace(/&(\w+);/g, (entity, name) => ENTITIES[name] ?? entity),
    );
  }
  return [...new Set([values.get('classname'), values.get('name')])].filter(Boolean).join(': ');
}
