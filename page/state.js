// What the user has chosen. It is kept in the address, so a reload keeps it.

/**
 * Each entry is an option of a request, such as view, seed or set.NAME. One that is missing is the model's own.
 * @typedef {Record<string, string>} Choices
 */

const CAMERA = ['view', 'center', 'span'];
const MOST_UNDONE = 200;

/** @type {Choices} */
export const state = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** @type {Choices[]} */
const earlier = [];
/** @type {Choices} */
let settled = { ...state };

/** @param {Choices} choices @returns {string} */
function withoutCamera(choices) {
  return JSON.stringify(Object.entries(choices).filter(([name]) => !CAMERA.includes(name)).sort());
}

/** @param {string} name @returns {number[] | undefined} */
export function numbers(name) {
  return state[name]?.split(',').map(Number);
}

/** @param {string} name @param {string | number | number[] | undefined} value */
export function choose(name, value) {
  if (value === undefined || value === '') delete state[name];
  else state[name] = String(value);
}

/** Forgets the choices whose names pass TEST. @param {(name: string) => boolean} test */
export function forget(test) {
  Object.keys(state).filter(test).forEach((name) => delete state[name]);
}

/** Ends a gesture. Unless it only moved the camera, it can be undone. @param {boolean} undoable */
export function settle(undoable = true) {
  if (undoable && withoutCamera(state) !== withoutCamera(settled)) earlier.push(settled);
  earlier.splice(0, earlier.length - MOST_UNDONE);
  settled = { ...state };
  history.replaceState(null, '', `#${new URLSearchParams(state)}`);
}

/** @returns {boolean} */
export function canUndo() {
  return earlier.length > 0;
}

export function undo() {
  const last = earlier.pop();
  if (!last) return;
  forget((name) => !CAMERA.includes(name));
  Object.entries(last).forEach(([name, value]) => CAMERA.includes(name) || choose(name, value));
  settle(false);
}
