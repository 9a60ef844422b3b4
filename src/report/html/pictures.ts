import { listNames } from '../../plan/pair-changes.js';
import { count, shortId } from '../../system/text/words.js';
import { divideByFolder } from '../folders.js';
import { groupOf } from '../phrases.js';
import type { Report } from '../views.js';
import { html, type Markup } from './markup.js';

type ChangedBy = 'ours' | 'theirs' | 'both' | 'conflict';

/** A row of the map: a folder, and who changed its files. */
export interface MapArea {
  label: string;
  members: { path: string; touch: ChangedBy }[];
}

const ROWS = 12;
/** Files that both sides changed weigh more, so that their folder gets a row of its own. */
const WEIGHTS: Record<ChangedBy, number> = { ours: 1, theirs: 1, both: 4, conflict: 12 };

export function listAreas({ files, forkChanges }: Report): MapArea[] {
  const upstream = new Set(files.flatMap(listNames));
  const touched: MapArea['members'] = [
    ...files.map((file) => {
      const touch: ChangedBy = groupOf(file) === 'conflict' ? 'conflict' : file.forkChange ? 'both' : 'theirs';
      return { path: file.path, touch };
    }),
    ...forkChanges
      .filter(({ path }) => !upstream.has(path) && !path.startsWith('.forkline/'))
      .map(({ path }) => ({ path, touch: 'ours' as const })),
  ];
  return divideByFolder(touched, ROWS, ({ touch }) => WEIGHTS[touch]);
}

function tally(members: MapArea['members']): Record<ChangedBy, number> {
  const totals = { ours: 0, theirs: 0, both: 0, conflict: 0 };
  for (const { touch } of members) totals[touch]++;
  return totals;
}

/** Bars grow outward from the middle, so the files that both sides changed meet there. */
function drawBar(totals: Record<ChangedBy, number>, side: 'ours' | 'theirs', widest: number): Markup {
  let offset = 0;
  const segments = (['conflict', 'both', side] as const).map((touch) => {
    if (totals[touch] === 0) return undefined;
    const width = Math.max(3.5, (totals[touch] / widest) * 78);
    const x = side === 'ours' ? 100 - offset - width : offset;
    offset += width;
    return html`<rect class="${touch}" x="${x.toFixed(2)}%" width="${width.toFixed(2)}%" y="3" height="14"/>`;
  });
  const amount = totals.conflict + totals.both + totals[side];
  const place = html`x="${(side === 'ours' ? 100 - offset : offset).toFixed(2)}%" dx="${side === 'ours' ? -6 : 6}"`;
  const figure = amount > 0 && html`<text ${place} y="14.5">${amount}</text>`;
  return html`<svg class="bar bar-${side}" aria-hidden="true">${segments}${figure}</svg>`;
}

export function renderMap(areas: MapArea[]): Markup {
  const rows = areas.map(({ label, members }) => ({ label, totals: tally(members) }));
  const widest = Math.max(1, ...rows.map(({ totals: t }) => t.conflict + t.both + Math.max(t.ours, t.theirs)));
  const all = tally(areas.flatMap(({ members }) => members));
  const buttons = rows.map(({ label, totals }, i) => {
    const { ours, theirs, both, conflict } = totals;
    const description = `${label}: ${ours} changed only by you, ${theirs} only by upstream, ${both} by both, ${conflict} in conflict`;
    return html`<button type="button" class="area" data-filter="area" value="${i}" aria-pressed="false"
      aria-label="${description}" title="${description}" ${theirs + both + conflict === 0 && html`disabled`}>
      <span class="area-name">${label}</span>${drawBar(totals, 'ours', widest)}${drawBar(totals, 'theirs', widest)}
    </button>`;
  });
  const key = (touch: ChangedBy, text: string): Markup =>
    html`<li><i class="swatch ${touch}"></i><b>${all[touch]}</b> ${text}</li>`;
  return html`<section id="map" aria-labelledby="map-title">
    <h2 id="map-title">Where the changes meet</h2>
    <div class="card map">
      <div class="area axis" aria-hidden="true"><span>Files by folder</span><span>Your fork</span><span>Upstream</span></div>
      ${buttons}
      <ul class="legend">
        ${key('ours', 'only you')}${key('theirs', 'only upstream')}${key('both', 'both')}${key('conflict', 'in conflict')}
      </ul>
    </div>
  </section>`;
}

/** The two lines of history, from the base to their merge. */
export function renderHistory({ ahead, behind, base, realBranch, status }: Report, tone: string): Markup {
  const drawCommits = (amount: number, y: number, side: string): Markup[] => {
    const shown = Math.min(amount, 9);
    return Array.from({ length: shown }, (_, i) => {
      return html`<circle class="${side}" cx="${190 + (i - (shown - 1) / 2) * 21}" cy="${y}" r="5"/>`;
    });
  };
  const ours = count(ahead, 'commit');
  const theirs = count(behind, 'commit');
  const joined = status === 'promoted' || status === 'ready';
  return html`<svg class="history" viewBox="0 0 380 150" role="img"
    aria-label="Since the base, ${realBranch} has ${ours} and upstream has ${theirs}">
    <path class="trunk" d="M2 75H34"/>
    <path class="line ours" d="M34 75C66 75 60 42 92 42H288"/>
    <path class="line theirs" d="M34 75C66 75 60 108 92 108H288"/>
    <path class="line ours ${!joined && 'pending'}" d="M288 42C320 42 314 75 346 75"/>
    <path class="line theirs ${!joined && 'pending'}" d="M288 108C320 108 314 75 346 75"/>
    ${drawCommits(ahead, 42, 'ours')}${drawCommits(behind, 108, 'theirs')}
    <circle class="base" cx="34" cy="75" r="6"/><circle class="merge ${tone}" cx="348" cy="75" r="10"/>
    <text x="190" y="22"><tspan class="ours">Your fork</tspan> · ${ours}</text>
    <text x="190" y="137"><tspan class="theirs">Upstream</tspan> · ${theirs}</text>
    ${base && html`<text class="id" x="56" y="79">${shortId(base).slice(0, 7)}</text>`}
  </svg>`;
}
