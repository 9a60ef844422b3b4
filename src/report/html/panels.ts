import { shortId } from '../../system/text/words.js';
import { COMMIT_KINDS } from '../insight/commits.js';
import {
  COMMIT_TITLES,
  describeCheck,
  explainMissingChecks,
  listCallouts,
  listConcerns,
  listProblems,
} from '../phrases.js';
import type { Report, Task } from '../views.js';
import { type Content, html, type Markup } from './markup.js';

/** Rows of a list before the rest is folded. */
const SHOWN = 6;

function renderSection(id: string, title: string, body: Content): Markup {
  return html`<section id="${id}" aria-labelledby="${id}-title"><h2 id="${id}-title">${title}</h2>${body}</section>`;
}

function foldList(rows: Markup[], most = SHOWN): Markup {
  if (rows.length <= most + 1) return html`<ul>${rows}</ul>`;
  return html`<ul>${rows.slice(0, most)}</ul>
    <details class="more"><summary>${rows.length - most} more</summary><ul>${rows.slice(most)}</ul></details>`;
}

function renderHints(hints: string[] = []): Markup[] {
  return hints.map((hint) => html`<small>${hint}</small>`);
}

export function renderProblems(report: Report): Content {
  const rows = [
    ...listProblems(report).map(({ message, hints }) => html`<li class="bad">${message}${renderHints(hints)}</li>`),
    ...listConcerns(report).map(
      ({ blocks, place, message, quote }) => html`<li class="${blocks ? 'bad' : 'warn'}">
        <b>${blocks ? 'Blocks' : 'Worth a look'}</b> ${place && html`<code>${place}</code>`} ${message}
        ${quote && html`<code class="command">${quote}</code>`}</li>`,
    ),
  ];
  return (
    rows.length > 0 &&
    renderSection('problems', 'What is wrong', html`<div class="card alerts">${foldList(rows)}</div>`)
  );
}

export function renderManifestEdit({ manifestEdit }: Report): Content {
  if (!manifestEdit) return false;
  const rows = manifestEdit.changes.map((change) => html`<li><code>${change}</code></li>`);
  const body = html`<div class="card alerts">${foldList(rows)}</div>`;
  return renderSection('manifest', `Your edit to ${manifestEdit.file} is obeyed`, body);
}

export function renderNotes({ notices, steps }: Report): Content {
  const rows = [
    ...(steps.length > 1 ? steps : []).map(
      ({ title, outcome }) => html`<li>${title}: ${outcome.replaceAll('-', ' ')}</li>`,
    ),
    ...notices.map(({ message, hints }) => html`<li class="warn">${message}${renderHints(hints)}</li>`),
  ];
  return rows.length > 0 && renderSection('notes', 'Notes', html`<div class="card alerts">${foldList(rows)}</div>`);
}

function renderTask({ text, command }: Task): Markup {
  return html`<li>${text}${command && html`<code class="command">${command}</code>`}</li>`;
}

export function renderFollowUps({ followUps, worktree, status }: Report): Content {
  const place = (status === 'conflicts' || status === 'failed') && worktree;
  const body = html`<div class="card tasks"><ol>${followUps.map(renderTask)}</ol>
    ${place && html`<p class="aside">The work is in <code>${place}</code></p>`}</div>`;
  return followUps.length > 0 && renderSection('next', 'What to do next', body);
}

export function renderUndo({ undo }: Report): Content {
  return (
    undo.length > 0 &&
    renderSection('undo', 'How to undo', html`<div class="card tasks"><ul>${undo.map(renderTask)}</ul></div>`)
  );
}

export function renderChecks(report: Report): Content {
  if (report.source === 'plan') return undefined;
  const tones = { passed: 'good', failed: 'bad', 'already-failing': 'warn' };
  const rows = report.checks.map((check) => {
    const { before, after, time } = describeCheck(check);
    const output = html`<tr><td colspan="4"><pre tabindex="0">${check.tail}</pre><small>${check.log}</small></td></tr>`;
    return html`<tr><th scope="row">${check.name}</th><td>${before}</td>
      <td><b class="${tones[check.status]}">${after}</b></td><td>${time}</td></tr>${!check.ok && output}`;
  });
  const table = html`<div class="card"><table>
    <thead><tr><th>Check</th><th>Before</th><th>After</th><th>Time</th></tr></thead><tbody>${rows}</tbody>
  </table></div>`;
  const missing = html`<p class="card empty">${explainMissingChecks(report)}</p>`;
  return renderSection('checks', 'Checks', rows.length > 0 ? table : missing);
}

export function renderCallouts({ callouts }: Report): Content {
  const cards = listCallouts(callouts).map(({ title, items }) => {
    const rows = items.map(({ name, detail }) => html`<li><code>${name}</code> <small>${detail}</small></li>`);
    return html`<div class="card callout"><h3>${title} <span class="tally">${items.length}</span></h3>${foldList(rows, 4)}</div>`;
  });
  return cards.length > 0 && renderSection('brings', 'What it brings', html`<div class="cards">${cards}</div>`);
}

export function renderNews({ commits, changelog }: Report): Content {
  const lists = COMMIT_KINDS.filter((kind) => commits[kind].length > 0).map((kind) => {
    const rows = commits[kind].map(
      ({ id, subject }) => html`<li><code>${shortId(id)}</code><span>${subject}</span></li>`,
    );
    return html`<div class="commits commits-${kind}">
      <h3>${COMMIT_TITLES[kind]} <span class="tally">${rows.length}</span></h3><div>${foldList(rows)}</div></div>`;
  });
  const logs = changelog.map(
    ({ path, text }, i) => html`<details class="group card" ${i === 0 && html`open`}>
      <summary><h3>New in ${path}</h3></summary><pre tabindex="0">${text}</pre></details>`,
  );
  const body = [lists.length > 0 && html`<div class="card">${lists}</div>`, logs];
  return lists.length + logs.length > 0 && renderSection('upstream', 'What upstream did', body);
}
