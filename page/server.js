// Asking Linden. A reply is a line of JSON, and then any bytes.

/** @typedef {{name: string, kind: string, label: string, numbers: number[], range: number[]}} Control */
/** @typedef {{view?: number[], sun?: number[], center: number[], span: number, nearness: number}} Camera */
/** @typedef {{module: string, order: number, fields: string[][], origin: string, drawn: string, path: number[][]}} Organ */
/**
 * @typedef {object} Reply
 * @property {Blob} bytes
 * @property {boolean} [dropped] a later request took its place
 * @property {string} [error]
 * @property {string} [empty] why nothing is drawn
 * @property {string[]} [warnings]
 * @property {string} [title]
 * @property {Camera} [camera]
 * @property {Control[]} [controls]
 * @property {string | null} [command]
 * @property {number} [seed]
 * @property {number} [steps]
 * @property {number | null} [time]
 * @property {string[]} [columns]
 * @property {{range: number[], ramp: number[][]} | null} [legend]
 * @property {number} [refine] the samples to ask for next, if a better picture can be had
 * @property {Organ | null} [organ]
 * @property {number} [stamp]
 * @property {string[]} [models]
 * @property {string[]} [looks]
 * @property {string[]} [formats]
 */

const NEWLINE = 10;

/** @param {string} path @param {import('./state.js').Choices} query @returns {Promise<Reply>} */
export async function ask(path, query) {
  try {
    // Through the cache, a request would wait for an earlier one with the same address.
    const response = await fetch(`${path}?${new URLSearchParams(query)}`, { cache: 'no-store' });
    if (!response.ok) return { error: await response.text(), bytes: new Blob() };
    const bytes = new Uint8Array(await response.arrayBuffer());
    const end = bytes.indexOf(NEWLINE);
    return { ...JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))), bytes: new Blob([bytes.subarray(end + 1)]) };
  } catch {
    return { error: 'Linden is no longer running.', bytes: new Blob() };
  }
}

/** Puts the PNG in REPLY on CANVAS. @param {HTMLCanvasElement} canvas @param {Reply} reply */
export async function paint(canvas, reply) {
  const bitmap = await createImageBitmap(reply.bytes);
  canvas.width = bitmap.width;
  canvas.height = bitmap.height;
  canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
  bitmap.close();
}
