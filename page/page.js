// The live page. Linden draws each frame: a draft while something moves, and a sharp one when it rests.

import { listenForGestures, project } from './camera.js';
import { buildControls, make, setAttributes } from './controls.js';
import { find, offer, openSheet, part, showLegend, showMessages, showOrgan } from './panel.js';
import { ask, askForFrame, paint } from './server.js';
import { canUndo, choose, forget, numbers, settle, state, undo } from './state.js';

/** @typedef {import('./server.js').Reply} Reply */
/** @typedef {import('./state.js').Choices} Choices */

const REST = 90; // milliseconds without a move, after which a gesture is taken to have paused
const PATIENCE = 700; // milliseconds for which a draft is awaited, before a newer one takes its place
const DRAFT_PIXELS = 200000;
const REGROWN_DRAFT_PIXELS = 90000; // fewer, as growing the plant has taken some of the time
const MOST_PIXELS = 2600000;
const PLAY_SECONDS = 6;
const SEEDS = 12;
const SWAYING = ['glb', 'apng', 'gif', 'mp4', 'webm'];
const MESHES = ['glb', 'obj', 'ply', 'stl'];

const stage = part('#stage');
const picture = find('#picture', HTMLCanvasElement);
const sheet = find('#sheet', HTMLDialogElement);
const [time, seed, sunRound, sunHigh, triangles] =
  ['#time', '#seed', '#sun-round', '#sun-high', '#triangles'].map((id) => find(id, HTMLInputElement));
const [wash, cards, wind] = ['#wash', '#cards', '#wind'].map((id) => find(id, HTMLInputElement));
const [look, shading, colorBy, format] = ['#look', '#shading', '#color-by', '#format'].map((id) => find(id, HTMLSelectElement));

/** The last reply that described the model. @type {Partial<Reply>} */
let model = {};
/** What can be shown, and how. @type {Partial<Reply>} */
let offered = {};
/** @type {Reply['organ']} */
let organ = null;
/** The frame that is being drawn. @type {{draft: boolean, since: number} | undefined} */
let pending;
let outdated = false; // the state has changed since that frame was asked for
let regrown = false; // and so has the plant
let playing = false;
let restTimer = 0;
let controlsShown = '';
let refreshControls = () => {};

// Frames

/** The picture's pixels to one of the page's. @returns {number} */
function density() {
  return Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (stage.clientWidth * stage.clientHeight)), 4000 / stage.clientWidth);
}

/** @returns {Choices} */
function query() {
  return { ...state, size: String([stage.clientWidth, stage.clientHeight].map((side) => Math.max(1, Math.round(side * density())))) };
}

/** The camera that Linden fitted is kept, so that it stays put through edits. @param {Reply} reply */
function adoptCamera({ camera }) {
  if (!camera || state.span) return;
  for (const name of /** @type {const} */ (['view', 'sun', 'center', 'span'])) choose(name, state[name] ?? camera[name]);
  settle(false);
}

function drawTrail() {
  const points = (organ?.path ?? []).map((point) => project(stage, point, model.camera?.nearness ?? 0));
  const [cx, cy] = points.at(-1) ?? [-99, -99];
  setAttributes(find('#trail polyline', SVGElement), { points: points.join(' ') });
  setAttributes(find('#trail circle', SVGElement), { cx, cy });
}

function showState() {
  const steps = Math.max(model.steps ?? 0, model.time ?? 0, Number(time.max) * Number('time' in state));
  const now = Number(state.time ?? model.time ?? model.steps ?? 0);
  Object.assign(time, { max: steps, value: now });
  part('#step').textContent = `step ${Number(now.toFixed(1))}`;
  time.disabled = !steps;
  part('#play').textContent = playing ? 'Pause' : 'Play';
  if (document.activeElement !== seed) seed.value = state.seed ?? model.seed ?? 0;
  [sunRound.value, sunHigh.value] = (numbers('sun') ?? [0, 0]).map(String);
  document.querySelectorAll('.solid').forEach((row) => row.toggleAttribute('hidden', !state.sun));
  document.querySelectorAll('.mesh').forEach((row) => row.toggleAttribute('hidden', !MESHES.includes(format.value)));
  document.querySelectorAll('.swaying').forEach((row) => row.toggleAttribute('hidden', !SWAYING.includes(format.value)));
  document.querySelectorAll('.ink').forEach((row) => row.toggleAttribute('hidden', state.look !== 'ink'));
  shading.value = state.shading ?? '';
  wash.checked = 'wash' in state;
  offer(look, (offered.looks ?? []).map((name) => [name === 'auto' ? '' : name, name === 'auto' ? 'usual' : name]), state.look ?? '');
  offer(colorBy, [['', 'its own colors'], ...(model.columns ?? []).map((name) => [name, name])], state['color-by'] ?? '');
  part('#undo').toggleAttribute('disabled', !canUndo());
  refreshControls();
}

/** @param {Reply} reply */
function showModel(reply) {
  showMessages(reply);
  if (reply.title) document.title = part('#title').textContent = reply.title;
  // A file that is cut short by an error would lose its later controls.
  if (reply.controls && JSON.stringify(reply.controls) !== controlsShown && !(reply.error && controlsShown)) {
    controlsShown = JSON.stringify(reply.controls);
    refreshControls = buildControls(part('#controls'), reply.controls, regrow);
    part('#untunable').hidden = reply.controls.length > 0;
  }
  if (!reply.error) {
    model = reply;
    part('#command').textContent = reply.command ?? '';
    part('#copying').hidden = !reply.command;
    showLegend(reply.legend);
  }
  showState();
  drawTrail();
}

/** @param {boolean} draft @param {Choices} more */
async function drawFrame(draft, more = {}) {
  if (sheet.open || !offered.models?.length) return;
  const own = (pending = { draft, since: performance.now() });
  const slow = setTimeout(() => { part('#busy').hidden = false; }, PATIENCE);
  const pixels = regrown ? REGROWN_DRAFT_PIXELS : DRAFT_PIXELS;
  const coarseness = Math.max(1.5, density() * Math.sqrt((stage.clientWidth * stage.clientHeight) / pixels));
  outdated = regrown = false;
  document.body.dataset.frame = 'pending';
  const reply = await askForFrame({ ...query(), ...more, ...(draft ? { draft: coarseness.toFixed(2) } : {}) });
  clearTimeout(slow);
  if (pending !== own) return;
  if (reply.bytes.length) await paint(picture, reply);
  if (reply.empty) picture.getContext('2d')?.clearRect(0, 0, picture.width, picture.height);
  if (pending !== own) return;
  pending = undefined;
  part('#busy').hidden = true;
  if (reply.dropped) return;
  adoptCamera(reply);
  showModel(reply);
  if (outdated) drawFrame(true);
  else if (draft && !restTimer && !playing && !reply.error) drawFrame(false);
  else if (!draft && reply.refine) drawFrame(false, { samples: String(reply.refine) });
  else document.body.dataset.frame = draft && !reply.error ? 'draft' : 'sharp';
}

/** Has the sharp frame follow, now that nothing moves. */
function rest() {
  if (!restTimer) return;
  clearTimeout(restTimer);
  restTimer = 0;
  if (!pending && !playing) drawFrame(false);
  setTimeout(() => outdated && pending && performance.now() - pending.since > PATIENCE && drawFrame(true), PATIENCE);
}

/** Shows a change of the state as soon as may be. */
function redraw() {
  outdated = true;
  clearTimeout(restTimer);
  restTimer = setTimeout(rest, REST);
  if (!pending?.draft || performance.now() - pending.since > PATIENCE) drawFrame(true);
}

/** Likewise, where the plant itself is another. */
function regrow() {
  showOrgan((organ = null));
  regrown = true;
  redraw();
}

/** Makes a change of the state that can be undone. @param {() => void} change */
function commit(change) {
  change();
  settle();
  showState();
  regrow();
}

/** Sends a request that is no frame, and so puts an end to any that is pending. @param {string} path @param {Choices} more */
async function askAside(path, more) {
  const interrupted = pending;
  part('#busy').hidden = false;
  const reply = await ask(path, { ...query(), ...more });
  part('#busy').hidden = true;
  if (reply.error) showMessages(reply);
  if (interrupted) drawFrame(false);
  return reply;
}

// What the user can do

function fit() {
  forget((name) => name === 'center' || name === 'span');
  drawFrame(false);
}

function togglePlay() {
  const steps = Number(time.max);
  const from = time.valueAsNumber < steps ? time.valueAsNumber : 0;
  const start = performance.now();
  playing = !playing && steps > 0;
  (function advance() {
    const now = Math.min(steps, from + ((performance.now() - start) / 1000) * (steps / PLAY_SECONDS));
    if (playing) choose('time', Number(now.toFixed(2)));
    playing &&= now < steps;
    if (!playing) return commit(() => Number(state.time) === model.steps && choose('time', undefined));
    if (!pending) regrow();
    requestAnimationFrame(advance);
  })();
}

function togglePanel() {
  part('#toggle').ariaExpanded = String(!part('#panel').toggleAttribute('hidden'));
}

/** @param {number} first */
function offerSeeds(first) {
  const rest = Object.fromEntries(Object.entries(state).filter(([name]) => !['center', 'span', 'look'].includes(name)));
  const items = Array.from({ length: SEEDS }, (_, i) => ({
    label: `seed ${first + i}`,
    query: { ...rest, seed: String(first + i) },
    pick: () => { choose('seed', first + i); settle(); },
  }));
  openSheet('Pick a seed', items, () => offerSeeds(first + SEEDS));
}

function offerGallery() {
  openSheet('Gallery', (offered.models ?? []).map((label, i) => ({
    label,
    query: { model: String(i) },
    pick: () => { forget(() => true); choose('model', i); settle(false); controlsShown = ''; },
  })));
}

async function download() {
  const mesh = MESHES.includes(format.value);
  if (mesh && !triangles.reportValidity()) return;
  const reply = await askAside('export', {
    format: format.value,
    ...(mesh && triangles.value ? { triangles: triangles.value.replaceAll(' ', '') } : {}),
    ...(mesh && cards.checked ? { cards: 'on' } : {}),
    ...(SWAYING.includes(format.value) && wind.checked ? { wind: 'on' } : {}),
  });
  if (!reply.bytes.length) return;
  const href = URL.createObjectURL(new Blob([reply.bytes]));
  make('a', { href, download: `${document.title.replace(/\.[^.]*$/, '')}.${format.value}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

async function copyCommand() {
  await navigator.clipboard.writeText(model.command ?? '');
  part('#copy').textContent = 'Copied';
  setTimeout(() => { part('#copy').textContent = 'Copy the command'; }, 1500);
}

const buttons = {
  fit, toggle: togglePanel, play: togglePlay, gallery: offerGallery, download, copy: copyCommand,
  close: () => sheet.close(),
  seeds: () => offerSeeds(1),
  undo: () => commit(undo),
  reset: () => commit(() => forget((name) => name.startsWith('set.') || ['seed', 'time'].includes(name))),
};
Object.entries(buttons).forEach(([id, action]) => part(`#${id}`).addEventListener('click', action));

time.addEventListener('input', () => { playing = false; choose('time', time.value); regrow(); });
seed.addEventListener('input', () => { if (seed.validity.valid) choose('seed', seed.value); regrow(); });
look.addEventListener('input', () => { choose('look', look.value); redraw(); });
shading.addEventListener('input', () => { choose('shading', shading.value); redraw(); });
wash.addEventListener('input', () => { choose('wash', wash.checked ? 'on' : ''); redraw(); });
colorBy.addEventListener('input', () => { choose('color-by', colorBy.value); redraw(); });
for (const input of [sunRound, sunHigh]) {
  input.addEventListener('input', () => { choose('sun', [sunRound.valueAsNumber, sunHigh.valueAsNumber]); redraw(); });
}
document.addEventListener('change', () => { settle(); showState(); rest(); });
document.addEventListener('pointerup', rest);
sheet.addEventListener('close', regrow);

let settleTimer = 0;
listenForGestures(stage, () => {
  redraw();
  // A browser limits how often the address may change.
  clearTimeout(settleTimer);
  settleTimer = setTimeout(() => settle(false), 2 * REST);
}, async (x, y) => {
  ({ organ } = await askAside('pick', { place: String([x, y].map((at) => Math.round(at * density()))) }));
  showOrgan(organ);
  drawTrail();
});

document.addEventListener('keydown', (event) => {
  const typing = event.target instanceof HTMLSelectElement || (event.target instanceof HTMLInputElement && ['number', 'text'].includes(event.target.type));
  const action = event.ctrlKey || event.metaKey
    ? { z: buttons.undo }[event.key]
    : { f: fit, c: togglePanel, ' ': event.target === stage ? togglePlay : undefined, Escape: regrow }[event.key];
  if (!action || typing || sheet.open) return;
  event.preventDefault();
  action();
});

/** Waits for each change of the model, for as long as Linden runs. */
async function followChanges() {
  for (;;) {
    const reply = await ask('changes', { seen: String(offered.stamp) });
    if (reply.error) return showMessages(reply);
    if (reply.stamp === offered.stamp) continue;
    offered = reply;
    const models = reply.models ?? [];
    offer(format, (reply.formats ?? []).map((name) => [name, `.${name}`]), format.value || 'png');
    part('#gallery').hidden = models.length < 2;
    showOrgan((organ = null));
    if (!models.length) showMessages({ empty: 'Nothing is shown yet. At the REPL, type (show PLANT).' });
    else if (models.length > 1 && !state.model) offerGallery();
    else drawFrame(false);
  }
}

new ResizeObserver(() => state.span && redraw()).observe(stage);
stage.focus();
showState();
drawTrail();
followChanges();
