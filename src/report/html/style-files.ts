import { MOST_CHANGES } from '../align-versions.js';

function layOutInTwoColumns(scope: string): string {
  return `
  ${scope} .hunk { grid-template-columns: 1fr 1fr; }
  ${scope} .side { display: block; grid-row: auto; }
  ${scope} .side:nth-child(odd) { border-left: 0; }
  ${scope} .side:nth-child(n + 3) { border-top: 1px solid var(--rule); }`;
}

/** The filters, the file list and the comparisons. */
export const FILE_STYLE = `
.heading { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 0.8rem; }
.heading p { color: var(--soft); }
#clear { margin-left: 0.5rem; color: var(--ours); text-decoration: underline; }
.filters { display: grid; gap: 0.45rem; margin-bottom: 0.9rem; }
.chips { display: flex; align-items: baseline; gap: 0.4rem; }
.chips > span { flex: none; width: 4.2rem; color: var(--soft); font-size: 0.8rem; }
.chips > div { display: flex; flex: 1; flex-wrap: wrap; gap: 0.35rem; }
.chip, #theme, #search { padding: 0.2rem 0.7rem; border: 1px solid var(--rule); border-radius: 1rem; background: var(--card); font-size: 0.8rem; }
#theme { flex: none; }
#search { width: 18rem; border-radius: 6px; }
#search::placeholder { color: var(--soft); }
.chip b { margin-left: 0.15rem; font-weight: 400; opacity: 0.72; }
.chip .swatch { border-radius: 50%; }
.chip:hover, #theme:hover { border-color: var(--soft); }
.chip[aria-pressed="true"], #theme[aria-pressed="true"] { border-color: var(--ink); background: var(--ink); color: var(--page); }

.group { margin-top: 0.75rem; }
.group > summary, .row { position: relative; padding: 0.45rem 1rem 0.45rem 2.1rem; list-style: none; outline-offset: -2px; border-radius: 9px; }
.group > summary { display: flex; gap: 0.2rem; padding-block: 0.6rem; }
summary::-webkit-details-marker { display: none; }
.group summary::before { content: ""; position: absolute; left: 0.95rem; top: 1.05rem; width: 0.4rem; height: 0.4rem;
  border: solid var(--soft); border-width: 0 1.5px 1.5px 0; transform: rotate(-45deg); }
.group summary.row::before { top: 0.9rem; }
.group[open] > summary::before, .file [open] > summary::before { transform: translateY(-2px) rotate(45deg); }
.group-conflict h3 { color: var(--bad); } .group-resolver h3 { color: var(--warn); }
.file { border-top: 1px solid var(--rule); }
.row { display: grid; grid-template-columns: 1fr 1fr 4.5rem; align-items: baseline; gap: 0 1rem; }
summary.row:hover { background: var(--sunk); }
.path { font-weight: 600; }
.path span { color: var(--soft); font-weight: 400; }
.why { color: var(--soft); font-size: 0.8rem; }
.row .risk { justify-self: end; }
.badge { padding: 0.05rem 0.4rem; border: 1px solid; border-radius: 4px; color: var(--warn); font-size: 0.72rem; }
.inside { display: grid; gap: 0.5rem; padding: 0.1rem 1rem 1rem; }
.intent, .inside .aside { padding-left: 1.1rem; }
.explained { display: grid; gap: 0.5rem; padding-left: 1.1rem; font-size: 0.85rem; overflow-wrap: anywhere; }
.explained h4 { margin: 0; font-size: 0.8rem; }
.explained span { color: var(--soft); }
.by-ours { color: var(--ours); } .by-theirs { color: var(--theirs); }
.intent b { margin-right: 0.3rem; color: var(--ours); }

.hunk { display: grid; grid-template-columns: repeat(4, 1fr); border: 1px solid var(--rule); border-radius: 7px; overflow: clip; }
.side { display: grid; grid-row: 1 / span ${2 * MOST_CHANGES + 2}; grid-template-rows: subgrid; }
.side + .side { border-left: 1px solid var(--rule); }
.side h4 { padding: 0.3rem 0.7rem; border-bottom: 1px solid var(--rule); background: var(--sunk); font-size: 0.78rem; }
.side h4 span { margin-left: 0.25rem; color: var(--soft); font-weight: 400; }
.side-ours h4 { color: var(--ours); } .side-theirs h4 { color: var(--theirs); }
.absent { grid-row: 2 / -1; padding: 1rem; color: var(--soft); font-style: italic; text-align: center; }
.absent, .block.change { background: repeating-linear-gradient(135deg, var(--sunk) 0 4px, var(--card) 4px 8px); }
div.line { display: grid; grid-template-columns: 2.5rem 1fr; background: var(--card); color: var(--soft); font: 0.72rem/1.6 var(--mono); }
div.line::before { content: attr(data-n); padding-right: 0.55rem; color: var(--soft); font-size: 0.9em; line-height: 1.78; text-align: right; white-space: nowrap; }
.line code { min-height: 1.6em; padding: 0 0.3rem 0 2ch; font: inherit; tab-size: 2; text-indent: -2ch; white-space: pre-wrap; }
.from-base { --tone: var(--soft); } .from-ours { --tone: var(--ours); } .from-theirs { --tone: var(--theirs); }
.from-result { --tone: var(--good); } .from-marker { --tone: var(--bad); }
div.line[class*="from-"] { background: color-mix(in srgb, var(--tone) 11%, var(--card)); box-shadow: inset 2px 0 var(--tone); color: var(--ink); }
.from-marker code { color: var(--bad); }
mark { border-radius: 2px; background: color-mix(in srgb, var(--tone) 24%, transparent); color: inherit; }

@media (min-width: 64.01rem) { ${layOutInTwoColumns('.wide-code')} }
@media (max-width: 64rem) { ${layOutInTwoColumns('')} #wide { display: none; } }
@media (max-width: 40rem) {
  .hunk { grid-template-columns: 1fr; }
  .side + .side { border-top: 1px solid var(--rule); border-left: 0; }
  .row { grid-template-columns: 1fr auto; }
  .why { grid-area: 2 / 1 / 3 / 3; }
  .chips { flex-wrap: wrap; }
  #search { order: -1; width: 100%; margin-bottom: 0.3rem; }
  .inside { padding-inline: 0.5rem; }
}
`;
