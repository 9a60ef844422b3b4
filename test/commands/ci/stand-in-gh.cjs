#!/usr/bin/env node
// Stands in for the GitHub CLI. It takes only flags and fields that gh's manual lists, and refuses what GitHub would.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { parseArgs } = require('node:util');

const text = { type: 'string' };
const flag = { type: 'boolean' };
const FLAGS = {
  list: { head: text, base: text, state: text, limit: text, json: text },
  create: { head: text, base: text, title: text, 'body-file': text, draft: flag },
  edit: { title: text, 'body-file': text },
  ready: { undo: flag },
  close: { comment: text },
};
const FIELDS = ['number', 'url', 'state', 'isDraft', 'title', 'body', 'isCrossRepository'];

function fail(message) {
  console.error(message);
  process.exit(1);
}

const file = `${process.env.HOME}/github.json`;
const github = JSON.parse(fs.readFileSync(file, 'utf8'));
const [noun, verb, ...args] = process.argv.slice(2);
// The credential helper that `gh auth setup-git` configures.
if (noun === 'auth' && verb === 'git-credential') {
  if (args[0] === 'get') fs.writeSync(1, `username=x-access-token\npassword=${process.env.GH_TOKEN}\n`);
  process.exit(0);
}
if (noun !== 'pr' || !FLAGS[verb]) fail(`unknown command "${noun} ${verb}"`);
const { values, positionals } = parseArgs({
  args,
  options: { ...FLAGS[verb], repo: text },
  allowPositionals: verb !== 'list' && verb !== 'create',
});
if (process.env.GH_TOKEN !== github.token) fail('HTTP 401: Bad credentials');
if (values.repo !== github.repository) fail(`this would go to ${values.repo ?? 'whichever remote gh prefers'}`);
if (github.failing === verb) fail('HTTP 502: Bad Gateway');

const body = values['body-file'] && fs.readFileSync(values['body-file'] === '-' ? 0 : values['body-file'], 'utf8');
if (body?.length > 65536) fail('Body is too long (maximum is 65536 characters)');
if (values.title?.length > 256) fail('Title is too long (maximum is 256 characters)');
const matching = github.requests.filter(({ head, base }) => head === values.head && base === values.base);
const named = github.requests.find(({ number, state }) => String(number) === positionals[0] && state === 'OPEN');

if (verb === 'list') {
  const { state = 'open' } = values;
  const fields = values.json.split(',');
  if (!['open', 'closed', 'merged', 'all'].includes(state)) fail(`invalid argument "${state}" for --state`);
  if (!fields.every((field) => FIELDS.includes(field))) fail(`Unknown JSON field in ${values.json}`);
  const listed = matching.filter((one) => state === 'all' || one.state === state.toUpperCase());
  console.log(JSON.stringify(listed.map((one) => Object.fromEntries(fields.map((field) => [field, one[field]])))));
} else if (verb === 'create') {
  const { head, base, title, draft = false } = values;
  if (!title || body === undefined) fail('must provide `--title` and `--body` when not running interactively');
  if (matching.some((one) => one.state === 'OPEN' && !one.isCrossRepository)) fail('a pull request already exists');
  const range = `refs/heads/${base}..refs/heads/${head}`;
  if (!execFileSync('git', ['--git-dir', github.remote, 'rev-list', range]).length) fail(`No commits in ${range}`);
  const number = github.requests.length + 1;
  const url = `https://github.example/${github.repository}/pull/${number}`;
  github.requests.push({
    number,
    url,
    head,
    base,
    title,
    body,
    state: 'OPEN',
    isDraft: draft,
    isCrossRepository: false,
  });
  console.log(url);
} else if (!named) fail(`no open pull request ${positionals[0]}`);
else if (verb === 'edit') Object.assign(named, { title: values.title, body });
else if (verb === 'ready') named.isDraft = values.undo ?? false;
else named.state = 'CLOSED';

if (verb !== 'list') github.changes.push(verb);
fs.writeFileSync(file, JSON.stringify(github));
