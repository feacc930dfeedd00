// Turning, panning and zooming. The camera is the state's view, center and span; a flat figure has no view.

import { choose, numbers } from './state.js';

const DEGREES_PER_PIXEL = 0.35;
const HIGHEST = 89;
const LEAST_DRAG = 4; // pixels; less is a click
const KEY_PIXELS = 30;
const KEY_ZOOM = 1.3;
const ZOOM_PER_WHEEL_PIXEL = 0.002;
const PIXELS_PER_WHEEL_LINE = 30;

/** @typedef {{center: number[], right: number[], up: number[], back: number[], scale: number}} Frame */

/** @param {number[]} a @param {number[]} b @returns {number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The camera's axes, and its pixels to a unit. @param {HTMLElement} stage @returns {Frame | undefined} */
function frame(stage) {
  const center = numbers('center');
  const span = numbers('span');
  if (!center || !span) return undefined;
  const [round, high] = (numbers('view') ?? [0, 0]).map((degrees) => (degrees * Math.PI) / 180);
  return {
    center,
    right: [Math.cos(round), 0, -Math.sin(round)],
    up: [-Math.sin(round) * Math.sin(high), Math.cos(high), -Math.cos(round) * Math.sin(high)],
    back: [Math.sin(round) * Math.cos(high), Math.sin(high), Math.cos(round) * Math.cos(high)],
    scale: Math.min(stage.clientWidth, stage.clientHeight) / span[0],
  };
}

/**
 * Where POINT of the model is on the stage.
 * @param {HTMLElement} stage @param {number[]} point @param {number} nearness one over the eye's distance
 * @returns {number[]}
 */
export function project(stage, point, nearness) {
  const camera = frame(stage);
  if (!camera) return [0, 0];
  const way = point.map((x, k) => x - camera.center[k]);
  const scale = camera.scale / Math.max(1 - dot(way, camera.back) * nearness, 1e-3);
  return [stage.clientWidth / 2 + dot(way, camera.right) * scale, stage.clientHeight / 2 - dot(way, camera.up) * scale];
}

/** @param {HTMLElement} stage @param {number} across @param {number} down */
function pan(stage, across, down) {
  const camera = frame(stage);
  if (camera) choose('center', camera.center.map((x, k) => x + (down * camera.up[k] - across * camera.right[k]) / camera.scale));
}

/** @param {HTMLElement} stage @param {number} across @param {number} down @param {boolean} panning */
function drag(stage, across, down, panning) {
  const view = numbers('view');
  if (!view || panning) return pan(stage, across, down);
  const high = Math.max(-HIGHEST, Math.min(HIGHEST, view[1] + down * DEGREES_PER_PIXEL));
  choose('view', [(view[0] - across * DEGREES_PER_PIXEL) % 360, high].map((x) => Number(x.toFixed(2))));
}

/** Keeps what is at X, Y where it is. @param {HTMLElement} stage @param {number} factor @param {number} x @param {number} y */
function zoom(stage, factor, x, y) {
  const span = numbers('span');
  if (!span) return;
  const [across, down] = [x - stage.clientWidth / 2, y - stage.clientHeight / 2];
  pan(stage, -across, -down);
  choose('span', Number((span[0] / factor).toPrecision(6)));
  pan(stage, across, down);
}

/**
 * @param {HTMLElement} stage
 * @param {() => void} moved is called after each move of the camera
 * @param {(x: number, y: number) => void} clicked
 */
export function listenForGestures(stage, moved, clicked) {
  /** @type {Map<number, number[]>} */
  const pointers = new Map();
  let travel = 0;
  /** @param {MouseEvent} event @returns {number[]} */
  const placeOf = (event) => [event.clientX - stage.offsetLeft, event.clientY - stage.offsetTop];

  stage.addEventListener('contextmenu', (event) => event.preventDefault());
  stage.addEventListener('pointerdown', (event) => {
    stage.setPointerCapture(event.pointerId);
    travel = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, placeOf(event));
  });
  stage.addEventListener('pointermove', (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const [x, y] = placeOf(event);
    if (Math.max(travel, Math.hypot(x - from[0], y - from[1])) < LEAST_DRAG) return;
    travel = Infinity;
    pointers.set(event.pointerId, [x, y]);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      pan(stage, (x - from[0]) / 2, (y - from[1]) / 2);
      const spread = Math.hypot(x - other[0], y - other[1]) / Math.hypot(from[0] - other[0], from[1] - other[1]);
      if (spread > 0 && spread < Infinity) zoom(stage, spread, (x + other[0]) / 2, (y + other[1]) / 2);
    } else {
      drag(stage, x - from[0], y - from[1], event.shiftKey || event.buttons > 1);
    }
    moved();
  });
  stage.addEventListener('pointerup', (event) => {
    const [x, y] = placeOf(event);
    if (pointers.delete(event.pointerId) && travel === 0 && event.button === 0) clicked(x, y);
  });
  stage.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId));
  stage.addEventListener('wheel', (event) => {
    event.preventDefault();
    const [x, y] = placeOf(event);
    zoom(stage, Math.exp(-event.deltaY * (event.deltaMode ? PIXELS_PER_WHEEL_LINE : 1) * ZOOM_PER_WHEEL_PIXEL), x, y);
    moved();
  }, { passive: false });
  stage.addEventListener('keydown', (event) => {
    const [x, y] = [stage.clientWidth / 2, stage.clientHeight / 2];
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { '+': KEY_ZOOM, '=': KEY_ZOOM, '-': 1 / KEY_ZOOM }[event.key];
    if (event.key === 'Enter') clicked(x, y);
    if (event.ctrlKey || event.metaKey || !(way || factor)) return;
    if (way) drag(stage, way[0] * KEY_PIXELS, way[1] * KEY_PIXELS, event.shiftKey);
    if (factor) zoom(stage, factor, x, y);
    event.preventDefault();
    moved();
  });
}
