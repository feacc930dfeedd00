// Asking Linden. A reply is a line of JSON, and then any bytes.

/** @typedef {{name: string, kind: string, label: string, numbers: number[], range: number[]}} Control */
/** @typedef {{view?: number[], sun?: number[], center: number[], span: number, nearness: number}} Camera */
/** @typedef {{module: string, order: number, fields: string[][], origin: string, drawn: string, path: number[][]}} Organ */
/**
 * @typedef {object} Reply
 * @property {Uint8Array} bytes
 * @property {number} [transfer] the milliseconds from its first byte to its last
 * @property {boolean} [raw] the bytes are pixels, and not a PNG
 * @property {number} [width] of the picture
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
const RAW_BYTES_PER_MILLISECOND = 50000; // over a slower link, it pays to compress frames
const JITTER = 30; // milliseconds

/** A tunnel may be slow, so frames are compressed until a draft has tried it. @type {'untried' | 'fast' | 'slow'} */
let link = 'untried';

/** @param {string} path @param {import('./state.js').Choices} query @returns {Promise<Reply>} */
export async function ask(path, query) {
  try {
    // Through the cache, a request would wait for an earlier one with the same address.
    const response = await fetch(`${path}?${new URLSearchParams(query)}`, { cache: 'no-store' });
    if (!response.ok) return { error: await response.text(), bytes: new Uint8Array() };
    const start = performance.now();
    const bytes = new Uint8Array(await response.arrayBuffer());
    const end = bytes.indexOf(NEWLINE);
    const json = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
    return { ...json, bytes: bytes.subarray(end + 1), transfer: performance.now() - start };
  } catch {
    return { error: 'Linden is no longer running.', bytes: new Uint8Array() };
  }
}

/** @param {import('./state.js').Choices} query @returns {Promise<Reply>} */
export async function askForFrame(query) {
  const raw = link === 'fast' || (link === 'untried' && 'draft' in query);
  const reply = await ask('frame', raw ? { ...query, raw: 'on' } : query);
  if (raw && reply.bytes.length) {
    link = (reply.transfer ?? 0) < JITTER + reply.bytes.length / RAW_BYTES_PER_MILLISECOND ? 'fast' : 'slow';
  }
  return { ...reply, raw };
}

/** Puts the frame in REPLY on CANVAS. @param {HTMLCanvasElement} canvas @param {Reply} reply */
export async function paint(canvas, { bytes, raw, width }) {
  const picture = raw
    ? new ImageData(new Uint8ClampedArray(bytes.buffer, bytes.byteOffset, bytes.length), width ?? 0)
    : await createImageBitmap(new Blob([bytes]));
  canvas.width = picture.width;
  canvas.height = picture.height;
  if (picture instanceof ImageData) return canvas.getContext('2d')?.putImageData(picture, 0, 0);
  canvas.getContext('2d')?.drawImage(picture, 0, 0);
  picture.close();
}
