/** Filters, keyboard shortcuts and the theme switch. The page can be read in full without this script. */
export const SCRIPT = `
'use strict';
const root = document.documentElement;
const find = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [search, theme] = [find('search'), find('theme')];
const toggles = all('[data-filter]');
const groups = all('#files .group').map((element) => ({ element, files: all('.file', element), open: element.open }));
const isPressed = (button) => button.getAttribute('aria-pressed') === 'true';
root.classList.add('has-script');

function setDark(dark) {
  root.dataset.theme = dark ? 'dark' : 'light';
  theme.setAttribute('aria-pressed', dark);
}

function applyFilters() {
  const chosen = {};
  for (const { dataset, value } of toggles.filter(isPressed)) (chosen[dataset.filter] ??= []).push(value);
  const words = search.value.toLowerCase().split(' ').filter(Boolean);
  const filtering = words.length > 0 || Object.keys(chosen).length > 0;
  const fits = ({ dataset }) =>
    Object.entries(chosen).every(([key, values]) => values.includes(dataset[key])) &&
    words.every((word) => dataset.path.toLowerCase().includes(word));
  let [shown, total] = [0, 0];
  for (const { element, files, open } of groups) {
    for (const file of files) file.hidden = !fits(file);
    const left = files.filter((file) => !file.hidden).length;
    element.hidden = left === 0;
    element.open = filtering || open;
    element.querySelector('.tally').textContent = left;
    shown += left;
    total += files.length;
  }
  const folders = toggles.filter(isPressed).flatMap((button) => all('.area-name', button));
  const where = folders.length > 0 ? ': ' + folders.map((name) => name.textContent).join(', ') : '';
  find('showing').textContent = (filtering ? shown + ' of ' : '') + total + (total === 1 ? ' file' : ' files') + where;
  find('clear').hidden = !filtering;
  find('nothing').hidden = shown > 0;
}

function clearFilters() {
  for (const button of toggles) button.setAttribute('aria-pressed', false);
  search.value = '';
  applyFilters();
}

function moveFocus(step) {
  const files = all('.file:not([hidden])');
  const at = files.indexOf(document.activeElement.closest('.file'));
  const file = files[at === -1 ? 0 : at + step];
  if (!file) return;
  file.closest('.group').open = true;
  file.querySelector('.row').focus();
}

const scheme = matchMedia('(prefers-color-scheme: dark)');
setDark(scheme.matches);
scheme.addEventListener('change', () => setDark(scheme.matches));
theme.addEventListener('click', () => setDark(!isPressed(theme)));
const wide = find('wide');
wide?.addEventListener('click', () => wide.setAttribute('aria-pressed', root.classList.toggle('wide-code')));
const keys = { t: () => theme.click(), w: () => wide?.click() };

if (search) {
  Object.assign(keys, { '/': () => search.focus(), j: () => moveFocus(1), k: () => moveFocus(-1), Escape: clearFilters });
  search.addEventListener('input', applyFilters);
  find('clear').addEventListener('click', () => {
    clearFilters();
    search.focus();
  });
  for (const button of toggles) {
    button.addEventListener('click', () => {
      button.setAttribute('aria-pressed', !isPressed(button));
      applyFilters();
      if (button.dataset.filter === 'area' && isPressed(button)) find('files').scrollIntoView();
    });
  }
}

document.addEventListener('keydown', (event) => {
  const whileTyping = { Escape: clearFilters, Enter: () => moveFocus(1), ArrowDown: () => moveFocus(1) };
  const act = (event.target === search ? whileTyping : keys)[event.key];
  if (!act || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  event.preventDefault();
  act();
});
`;
