import { showPath } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { ExplainedConflict } from '../conflicts/types.js';
import { compareRisks } from '../insight/risk.js';
import { describeReason } from '../methods.js';
import { type Group, groupFiles, groupOf, isRoutine, titleOf } from '../phrases.js';
import type { Comparison, Report, ReportFile } from '../views.js';
import { renderComparison } from './comparison.js';
import { renderExplanation } from './explanation.js';
import { html, type Markup } from './markup.js';
import type { MapArea } from './pictures.js';

/** How much starts unfolded: groups of up to this many files, and the first few comparisons in each group. */
const OPEN = { files: 15, comparisons: 3 };

const RESULTS: Partial<Record<Group, string>> = {
  conflict: 'left for you',
  resolver: 'by your resolver',
  person: 'by hand',
  settled: 'settled automatically',
  overwritten: 'by a rule or hop',
};

export function renderFiles(report: Report, areas: MapArea[]): Markup {
  const { files, comparisons = [], explanations = [] } = report;
  const explained = new Map(explanations.map((explanation) => [explanation.path, explanation]));
  const compared = new Map(comparisons.map((comparison) => [comparison.path, comparison]));
  const areaOf = new Map(areas.flatMap(({ members }, i) => members.map(({ path }) => [path, i])));
  const groups = groupFiles(files);
  const lists = groups.map(([group, members]) => {
    const rows = members
      .toSorted((a, b) => compareRisks(b.risk, a.risk))
      .map((file, i) => {
        const row = renderFile(file, compared.get(file.path), explained.get(file.path), i < OPEN.comparisons);
        return html`<li class="file" data-path="${file.path}" data-risk="${file.risk}" data-outcome="${group}"
          data-area="${areaOf.get(file.path)}">${row}</li>`;
      });
    const open = members.length <= OPEN.files || group === 'conflict' || group === 'resolver';
    return html`<details class="group card group-${group}" ${open && html`open`}>
      <summary><h3>${titleOf(group, report)}</h3><span class="tally">${members.length}</span></summary>
      <ul>${rows}</ul>
    </details>`;
  });
  const risks = (['high', 'medium', 'low'] as const).map((level) => {
    const amount = files.filter(({ risk }) => risk === level).length;
    return amount > 0 && renderChip('risk', level, html`<i class="swatch risk-${level}"></i>${level}`, amount);
  });
  const outcomes = groups.map(([group, members]) =>
    renderChip('outcome', group, html`${titleOf(group, report)}`, members.length),
  );
  return html`<section id="files" aria-labelledby="files-title">
    <div class="heading">
      <h2 id="files-title">Files</h2>
      <p><span id="showing" role="status">${count(files.length, 'file')}</span> <button type="button" id="clear" hidden>Clear filters</button></p>
    </div>
    <div class="filters scripted">
      <div class="chips" role="group" aria-label="Risk">
        <span>Risk</span><div>${risks}</div>
        ${comparisons.length > 0 && html`<button type="button" class="chip" id="wide" aria-pressed="false">Wider code</button>`}
        <input id="search" type="search" placeholder="Filter by path  ( / )" aria-label="Filter by path" autocomplete="off" spellcheck="false">
      </div>
      <div class="chips" role="group" aria-label="Outcome"><span>Outcome</span><div>${outcomes}</div></div>
    </div>
    ${lists}
    <p id="nothing" class="card empty" hidden>No file fits these filters.</p>
  </section>`;
}

function renderChip(filter: string, value: string, label: Markup, amount: number): Markup {
  return html`<button type="button" class="chip" data-filter="${filter}" value="${value}" aria-pressed="false">${label} <b>${amount}</b></button>`;
}

function renderFile(
  file: ReportFile,
  comparison: Comparison | undefined,
  explanation: ExplainedConflict | undefined,
  open: boolean,
): Markup {
  const { risk, riskReason, intent, notes = [], upstreamChange } = file;
  const group = groupOf(file);
  const path = showPath(file.path);
  const cut = path.lastIndexOf('/') + 1;
  const why = !isRoutine(group) || (upstreamChange === 'renamed' && risk === 'low') ? describeReason(file) : riskReason;
  const row = html`<span class="path"><span>${path.slice(0, cut)}</span>${path.slice(cut)}</span>
    <span class="why">${group === 'resolver' && html`<b class="badge">resolver</b> `}${why.replace(/^resolver: /, '')}</span>
    <span class="risk risk-${risk}" title="${riskReason}">${risk}</span>`;
  if (!comparison) return html`<div class="row" tabindex="-1">${row}</div>`;
  return html`<details ${open && html`open`}>
    <summary class="row">${row}</summary>
    <div class="inside">
      ${intent && html`<p class="intent"><b>Your intent</b> ${intent}</p>`}
      ${notes.map((note) => html`<p class="aside">${note}</p>`)}
      ${explanation && renderExplanation(explanation)}
      ${renderComparison(comparison, RESULTS[group] ?? '')}
    </div>
  </details>`;
}
