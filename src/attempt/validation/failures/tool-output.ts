// Each reader finds one tool's failures in the lines of a check's output. It gives a failure a name that has no line
// number, position in the run or duration, so that the same failure has the same name before and after a merge.
import { stripVTControlCharacters } from 'node:util';

/** A longer line is a dump of data, and would make the patterns slow. */
const LINE_CHARS = 2000;

type Reader = (lines: string[]) => string[];

/** For a tool that gives a failure one line. The name is the pattern's groups. */
function readLines(pattern: RegExp): Reader {
  return (lines) => lines.flatMap((line) => pattern.exec(line)?.slice(1).filter(Boolean).join(': ') ?? []);
}

/** `a.ts(1,2): error TS…`, or with `--pretty`, `a.ts:1:2 - error TS…`. An error in the settings has no file. */
const readTsc = readLines(/^(?:(\S.*?)(?:\(\d+,\d+\):|:\d+:\d+ -) )?error (TS\d+: .*)/);

/** A file's name, and under it its problems. Warnings count only when they are what fails the run. */
function readEslint(lines: string[]): string[] {
  const warningsFail = lines.some((line) => line.startsWith('ESLint found too many warnings'));
  const failures: string[] = [];
  let file = '';
  for (const line of lines) {
    const [, severity, message = ''] = /^\s+\d+:\d+\s+(error|warning)\s+(.*)/.exec(line) ?? [];
    if (severity === 'error' || (severity && warningsFail)) {
      failures.push(`${file}: ${message.replace(/\s+/g, ' ').replace(/\bline \d+/g, 'line')}`);
    } else if (/^\S.*\.\w+$/.test(line)) file = line;
  }
  return failures;
}

function readVitest(lines: string[]): string[] {
  const tests = readLines(/^ FAIL {2}(.* > .*|.*(?= \[ .* \]$))/)(lines);
  const unhandled = lines.flatMap((line, i) =>
    /^⎯+ (Unhandled (Rejection|Error)|Uncaught Exception) ⎯/.test(line) ? `Unhandled ${lines[i + 1]}` : [],
  );
  return [...tests, ...unhandled];
}

/** `FAIL` and a file, and under it `●` and each test. With many files, Jest repeats them all in a summary. */
function readJest(lines: string[]): string[] {
  const failures: string[] = [];
  let file: string | undefined;
  let inSummary = false;
  for (const line of lines) {
    if (line === 'Summary of all failing tests') inSummary = true;
    if (line.startsWith('Test Suites:')) [inSummary, file] = [false, undefined];
    const [, verdict, path] = /^ ?(PASS|FAIL) +(.+?)(?: \([\d.]+ ?m?s.*\))?$/.exec(line) ?? [];
    if (verdict) file = verdict === 'FAIL' ? path : undefined;
    const test = /^ {2}● (.+)/.exec(line)?.[1];
    if (file && test && test !== 'Console' && !inSummary) failures.push(`${file}: ${test}`);
  }
  return failures;
}

/** What `node --test` prints into a pipe before Node 23. A suite fails with its tests, and is not counted again. */
function readTap(lines: string[]): string[] {
  const failures: string[] = [];
  const suites: string[] = [];
  for (const [i, line] of lines.entries()) {
    const [, depth, suite] = /^( *)# Subtest: (.*)/.exec(line) ?? [];
    if (depth !== undefined) suites.splice(depth.length / 4, Infinity, suite ?? '');
    const [, indent = '', test] = /^( *)not ok \d+ (?:- )?(.*)/.exec(line) ?? [];
    if (test === undefined || / # (TODO|SKIP)\b/i.test(test)) continue;
    const details =
      lines
        .slice(i + 1, i + 7)
        .join('\n')
        .split(/^ *(?:\.\.\.$|not ok )/m)[0] ?? '';
    if (details.includes("failureType: 'subtestsFailed'")) continue;
    const file = /location: '(.*):\d+:\d+'/.exec(details)?.[1];
    failures.push(nameTest(file, [...suites.slice(0, indent.length / 4), test.replace(/ # time=.*/, '')].join(' > ')));
  }
  return failures;
}

/** The list at the end of `node --test`'s spec reporter. */
function readNodeSpec(lines: string[]): string[] {
  return lines.flatMap((line, i) => {
    const file = /^test at (.*):\d+:\d+$/.exec(line)?.[1];
    const test = file && /^✖ (.*?)(?: \([\d.]+ms\))?$/.exec(lines[i + 1] ?? '')?.[1];
    return test && !/ms\) # /.test(test) ? nameTest(file, test) : [];
  });
}

/** The short summary. A parameter in brackets may itself hold the ` - ` that starts the message. */
const readPytest = readLines(/^(?:FAILED|ERROR) ([^\s:]+\.py(?=$| - )|[^\s:]+::[^\s[]+(?:\[.*?\](?=$| - ))?)/);

/** A package's tests come before the line that names it. A package can also fail with no test: it did not build. */
function readGoTest(lines: string[]): string[] {
  const failures: string[] = [];
  let pending: string[] = [];
  for (const line of lines) {
    const cause = /^\s*--- FAIL: (\S+)/.exec(line)?.[1] ?? /^(panic): /.exec(line)?.[1];
    if (cause) pending.push(cause);
    const [, name, how = 'failed'] = /^FAIL\t(\S+)(?: \[(.*)\])?/.exec(line) ?? [];
    if (!name) continue;
    failures.push(...(pending.length > 0 ? pending : [how]).map((test) => `${name}: ${test}`));
    pending = [];
  }
  return failures;
}

const readGoCompiler = readLines(/^(?:vet: )?(\S+\.go):\d+:\d+: (.*)/);

/** A file that cannot be loaded is reported as a test with the file's name. */
function nameTest(file: string | undefined, test: string): string {
  return !file || test === file ? test : `${file}: ${test}`;
}

const READERS = [
  readTsc,
  readEslint,
  readVitest,
  readJest,
  readTap,
  readNodeSpec,
  readPytest,
  readGoTest,
  readGoCompiler,
];

/** The failures that a check printed, once for each time that it had them. One check may run several tools. */
export function readPrintedFailures(output: string): string[] {
  const lines = stripVTControlCharacters(output)
    .split(/\r\n|[\r\n]/)
    .map((line) => line.slice(0, LINE_CHARS).trimEnd());
  return [...splitByTask(lines)].flatMap(([task, own]) =>
    READERS.flatMap((read) => read(own)).map((name) => task + name),
  );
}

/** How pnpm and Turborepo announce a task. They put its name before each of its lines, and mix the tasks' lines. */
const TASK_START = /^(\S+ [\w:-]+)\$ |^(\S+:\S+): cache (?:miss|hit|bypass)/;

function splitByTask(lines: string[]): Map<string, string[]> {
  const tasks = new Map<string, string[]>([['', []]]);
  for (const line of lines) {
    const [, pnpmTask, turboTask] = TASK_START.exec(line) ?? [];
    const started = pnpmTask ?? turboTask;
    if (started && !tasks.has(`${started}: `)) tasks.set(`${started}: `, []);
    const prefix = line.slice(0, line.indexOf(': ') + 2);
    const task = tasks.has(prefix) ? prefix : '';
    tasks.get(task)?.push(line.slice(task.length));
  }
  return tasks;
}
