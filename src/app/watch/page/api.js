// The requests that the page makes, and the shapes of their answers.

/** @typedef {[number, number, number]} Vector */

/**
 * A `param`. Its values are written as a script writes them.
 * @typedef {object} Parameter
 * @property {string} name
 * @property {string} kind
 * @property {string} value
 * @property {string} default
 * @property {[number, number] | null} range
 * @property {string[] | null} choices
 */

/**
 * @typedef {object} State
 * @property {number} version Changes whenever anything else does.
 * @property {string} title
 * @property {number | null} model The number of the last good model.
 * @property {[string, string][]} facts Of that model.
 * @property {boolean} building
 * @property {number} milliseconds What the last build took.
 * @property {string} error
 * @property {string} log
 * @property {Vector[]} places The points that the error and the warnings name.
 * @property {Parameter[]} parameters
 */

/**
 * A run of indices that is drawn at once: a closed solid, an open sheet, or fans that fill a flat region.
 * @typedef {{kind: "solid" | "sheet" | "region", first: number, count: number, color: number[]}} Batch
 */

/**
 * @typedef {object} Model
 * @property {number} number
 * @property {Vector} center Positions in the buffers are measured from here.
 * @property {Vector} size
 * @property {string[]} formats What it can be downloaded as.
 * @property {boolean} isImage
 * @property {number[] | null} background
 * @property {Batch[]} batches
 * @property {number} vertexBytes
 * @property {number} indexBytes
 * @property {number} edgeCount How many of the strokes, from the first, are the edges of solids.
 * @property {Uint8Array} vertices
 * @property {Uint8Array} indices
 * @property {Uint8Array} strokes
 */

/** @typedef {{title: string, facts: [string, string][], selector: string | null}} Picked */

/** @typedef {{facts: [string, string][], ends: [Vector, Vector]}} Measurement The ends are the closest points. */

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
async function request(path, options) {
  const response = await fetch(path, options);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * Waits until the state is no longer the one seen.
 * @param {number} seen
 * @returns {Promise<State>}
 */
export async function nextState(seen) {
  return (await request(`state?seen=${seen}`)).json();
}

/** @returns {Promise<Model>} */
export async function loadModel() {
  const buffer = await (await request("model")).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  const vertices = new Uint8Array(buffer, 4 + length, header.vertexBytes);
  const indices = new Uint8Array(buffer, vertices.byteOffset + vertices.length, header.indexBytes);
  return { ...header, vertices, indices, strokes: new Uint8Array(buffer, indices.byteOffset + indices.length) };
}

/**
 * @param {Model} model
 * @param {number} id
 * @returns {Promise<Picked>}
 */
export async function describe(model, id) {
  return (await request(`pick?model=${model.number}&id=${id}`)).json();
}

/**
 * @param {Model} model
 * @param {number} from
 * @param {number} to
 * @returns {Promise<Measurement | null>}
 */
export async function measure(model, from, to) {
  return (await request(`measure?model=${model.number}&from=${from}&to=${to}`)).json();
}

/**
 * Gives parameters other values; null is the script's own.
 * @param {Record<string, string | null>} values
 */
export async function setParameters(values) {
  const headers = { "Content-Type": "application/json" };
  await request("parameters", { method: "POST", headers, body: JSON.stringify(values) });
}

/** @param {string} format */
export async function exported(format) {
  return (await request(`download/${format}`)).blob();
}
