// Showing what Linden has said of the model: messages, the legend, an organ, and sheets of small pictures.

import { make } from './controls.js';
import { askForFrame, paint } from './server.js';

/** @typedef {import('./server.js').Reply} Reply */
/** @typedef {import('./state.js').Choices} Choices */

const THUMBNAIL = '300,300';

/**
 * @template {Element} Kind
 * @param {string} selector @param {new () => Kind} kind @returns {Kind}
 */
export function find(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @param {string} selector @returns {HTMLElement} */
export const part = (selector) => find(selector, HTMLElement);

/** @param {number} x @returns {string} */
const rounded = (x) => String(Number(x.toPrecision(4)));

/** @param {HTMLSelectElement} select @param {string[][]} options each a value and its text @param {string} chosen */
export function offer(select, options, chosen) {
  if (String([...select.options].map((option) => option.value)) !== String(options.map(([value]) => value))) {
    select.replaceChildren(...options.map(([value, textContent]) => make('option', { value, textContent })));
  }
  select.value = chosen;
}

/** @param {Partial<Reply>} reply */
export function showMessages(reply) {
  const notes = [...(reply.warnings ?? []), ...(reply.empty ? [reply.empty] : [])];
  part('#messages').replaceChildren(
    ...(reply.error ? [make('p', { className: 'error', textContent: reply.error })] : []),
    ...notes.map((textContent) => make('p', { textContent })),
  );
}

/** @param {Reply['legend']} legend */
export function showLegend(legend) {
  part('#legend').hidden = !legend;
  if (!legend) return;
  part('#legend > :first-child').textContent = rounded(legend.range[0]);
  part('#legend > :last-child').textContent = rounded(legend.range[1]);
  part('#legend div').style.background = `linear-gradient(to right, ${legend.ramp.map((levels) => `rgb(${levels})`)})`;
}

/** @param {Reply['organ']} organ */
export function showOrgan(organ) {
  part('#organ').hidden = !organ;
  if (!organ) return;
  part('#organ h2').textContent = organ.module;
  part('#organ dl').replaceChildren(...[...organ.fields, ['branch order', String(organ.order)]].flatMap(([name, value]) => [
    make('dt', { textContent: name }),
    make('dd', { textContent: /^-?\d+\.\d{5,}/.test(value) ? rounded(Number(value)) : value }),
  ]));
  part('#origin').textContent = organ.origin;
  part('#drawn').textContent = organ.drawn;
}

/**
 * Opens a sheet with a small picture for each of ITEMS. They are drawn in turn, for as long as it is open.
 * @param {string} title @param {{label: string, query: Choices, pick: () => void}[]} items @param {() => void} [more]
 */
export async function openSheet(title, items, more) {
  const sheet = find('#sheet', HTMLDialogElement);
  part('#sheet h2 span').textContent = title;
  Object.assign(part('#more'), { hidden: !more, onclick: more });
  const canvases = items.map(() => make('canvas'));
  part('#sheet > div').replaceChildren(...items.map(({ label, pick }, i) => {
    const button = make('button', { onclick: () => { pick(); sheet.close(); } });
    button.append(canvases[i], label);
    return button;
  }));
  sheet.showModal();
  for (let i = 0; i < items.length && sheet.open && canvases[i].isConnected; i++) {
    const reply = await askForFrame({ ...items[i].query, size: THUMBNAIL });
    if (reply.bytes.length) await paint(canvases[i], reply);
  }
}
