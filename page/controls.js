// A widget for each thing that can be tuned. Names and labels come from a script, and are only ever set as text.

import { choose, numbers } from './state.js';

/** @typedef {import('./server.js').Control} Control */
/** @typedef {(values: number[]) => void} Setter */

const SVG = 'http://www.w3.org/2000/svg';
const CURVE = { width: 240, height: 110, border: 10 };
const SLIDER_STEPS = 200;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}) {
  return Object.assign(document.createElement(tag), properties);
}

/** @param {Element} element @param {Record<string, string | number>} attributes */
export function setAttributes(element, attributes) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
}

// Each widget adds itself to a row, calls SET as the user moves it, and returns a procedure that shows a value.

/** @param {Control} control @param {HTMLElement} row @param {Setter} set @returns {Setter} */
function slider(control, row, set) {
  const [min, max] = control.range;
  const step = control.kind === 'whole' ? 1 : 10 ** Math.floor(Math.log10((max - min) / SLIDER_STEPS * 2));
  const field = make('input', { type: 'number', step: 'any', ariaLabel: `${control.name}, exactly` });
  const range = make('input', { type: 'range', id: `set.${control.name}`, min: String(min), max: String(max), step: String(step) });
  for (const input of [field, range]) {
    input.addEventListener('input', () => Number.isFinite(input.valueAsNumber) && set([input.valueAsNumber]));
  }
  row.append(field, range);
  return ([value]) => [field, range].forEach((input) => input.valueAsNumber === value || (input.value = String(value)));
}

/** @param {Control} control @param {HTMLElement} row @param {Setter} set @returns {Setter} */
function flag(control, row, set) {
  const box = make('input', { type: 'checkbox', id: `set.${control.name}` });
  box.addEventListener('input', () => set([Number(box.checked)]));
  row.append(box);
  return ([value]) => { box.checked = value !== 0; };
}

/** @param {Control} control @param {HTMLElement} row @param {Setter} set @returns {Setter} */
function color(control, row, set) {
  const well = make('input', { type: 'color', id: `set.${control.name}` });
  well.addEventListener('input', () => set([1, 3, 5].map((at) => parseInt(well.value.slice(at, at + 2), 16))));
  row.append(well);
  return (levels) => { well.value = `#${levels.map((level) => level.toString(16).padStart(2, '0')).join('')}`; };
}

/** The path of smooth-function's cubics, with Fritsch and Butland's slopes. @param {number[][]} points @returns {string} */
function curvePath(points) {
  const runs = points.slice(1).map(([x], i) => x - points[i][0]);
  const chords = runs.map((run, i) => (points[i + 1][1] - points[i][1]) / run);
  const inner = chords.slice(1).map((n, i) => {
    const [a, b, m] = [runs[i], runs[i + 1], chords[i]];
    return m * n > 0 ? (3 * (a + b) * m * n) / ((a + 2 * b) * n + (2 * a + b) * m) : 0;
  });
  /** @param {number} chord @param {number} next @returns {number} */
  const end = (chord, next = chord) => 1.5 * chord - 0.5 * next;
  const slopes = [end(chords[0], inner[0]), ...inner, end(chords[chords.length - 1], inner.at(-1))];
  return `M${points[0]}${runs.map((run, i) => {
    const [[x0, y0], [x1, y1]] = [points[i], points[i + 1]];
    return `C${x0 + run / 3},${y0 + (slopes[i] * run) / 3} ${x1 - run / 3},${y1 - (slopes[i + 1] * run) / 3} ${x1},${y1}`;
  }).join('')}`;
}

/** @param {Control} control @param {HTMLElement} row @param {Setter} set @returns {Setter} */
function curve(control, row, set) {
  const [xs, ys] = [0, 1].map((axis) => control.numbers.filter((_, i) => i % 2 === axis));
  const [left, bottom] = [xs[0], Math.min(0, 1.5 * Math.min(...ys))];
  const perX = (CURVE.width - 2 * CURVE.border) / (xs[xs.length - 1] - left);
  const perY = (CURVE.height - 2 * CURVE.border) / (Math.max(0, 1.5 * Math.max(...ys)) - bottom || 1);
  const svg = document.createElementNS(SVG, 'svg');
  const path = svg.appendChild(document.createElementNS(SVG, 'path'));
  setAttributes(svg, { viewBox: `0 0 ${CURVE.width} ${CURVE.height}` });
  /** @type {number[][]} */
  let points = [];
  let values = control.numbers;

  /** A point stays in the box, and between its neighbours. @param {number} i @param {number} x @param {number} y */
  function moveTo(i, x, y) {
    const across = Math.max((points[i - 1]?.[0] ?? CURVE.border - 1) + 1, Math.min((points[i + 1]?.[0] ?? CURVE.width - CURVE.border + 1) - 1, x));
    const up = CURVE.height - CURVE.border - Math.max(CURVE.border, Math.min(CURVE.height - CURVE.border, y));
    const moved = [left + (across - CURVE.border) / perX, bottom + up / perY].map((n) => Number(n.toPrecision(5)));
    set([...values.slice(0, 2 * i), ...moved, ...values.slice(2 * i + 2)]);
  }
  const handles = xs.map((_, i) => {
    const handle = svg.appendChild(document.createElementNS(SVG, 'circle'));
    const done = () => row.dispatchEvent(new Event('change', { bubbles: true }));
    setAttributes(handle, { r: 6, tabindex: 0, role: 'application', 'aria-label': `${control.name}, point ${i + 1}` });
    handle.addEventListener('pointerdown', (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener('pointermove', (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
      if (handle.hasPointerCapture(event.pointerId)) moveTo(i, x, y);
    });
    handle.addEventListener('pointerup', done);
    handle.addEventListener('keydown', (event) => {
      const way = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] }[event.key];
      if (!way) return;
      event.preventDefault();
      moveTo(i, points[i][0] + way[0], points[i][1] + way[1]);
      done();
    });
    return handle;
  });
  row.append(svg);
  return (shown) => {
    values = shown;
    points = xs.map((_, i) => [CURVE.border + (shown[2 * i] - left) * perX, CURVE.height - CURVE.border - (shown[2 * i + 1] - bottom) * perY]);
    points.forEach(([cx, cy], i) => setAttributes(handles[i], { cx, cy }));
    setAttributes(path, { d: curvePath(points) });
  };
}

/** @type {Record<string, typeof slider>} */
const WIDGETS = { whole: slider, number: slider, flag, color, curve };

/**
 * Fills PARENT with widgets for CONTROLS. Returns a procedure that makes them show the state.
 * @param {HTMLElement} parent @param {Control[]} controls @param {() => void} tuned @returns {() => void}
 */
export function buildControls(parent, controls, tuned) {
  parent.replaceChildren();
  const refreshers = controls.map((control) => {
    const name = `set.${control.name}`;
    const row = parent.appendChild(make('div', { className: 'control' }));
    row.append(make('label', { htmlFor: name, textContent: control.name }));
    const show = WIDGETS[control.kind](control, row, (values) => {
      choose(name, String(values) === String(control.numbers) ? undefined : values);
      refresh();
      tuned();
    });
    if (control.label) row.append(make('p', { className: 'hint', textContent: control.label }));
    function refresh() {
      if (numbers(name)?.length !== control.numbers.length) choose(name, undefined);
      show(numbers(name) ?? control.numbers);
      row.classList.toggle('changed', numbers(name) !== undefined);
    }
    return refresh;
  });
  return () => refreshers.forEach((refresh) => refresh());
}
