// Draws a model with WebGL 2, and finds the face or edge under a pixel by drawing ids in place of colours.

import { CAP, FACES, STROKES } from "./shaders.js";

/** @import { Batch, Model } from "./api.js" */
/** @import { Camera } from "./camera.js" */

/**
 * How to draw.
 * @typedef {object} Looks
 * @property {Camera} camera
 * @property {boolean} edges
 * @property {number[] | null} section The plane ax + by + cz + d = 0; what is on its positive side is cut away.
 * @property {number} chosen An id, or 0.
 * @property {number} measuredFrom
 * @property {number} hovered
 */

const GL = WebGL2RenderingContext;

// These mirror src/watch/buffers.rs.
const VERTEX_BYTES = 28;
/** @type {[size: number, type: number, offset: number][]} */
const VERTEX = [[3, GL.FLOAT, 0], [3, GL.SHORT, 12], [4, GL.UNSIGNED_BYTE, 20], [1, GL.UNSIGNED_INT, 24]];
const STROKE_BYTES = 40;
const TEXEL_BYTES = 8;

export class Renderer {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext("webgl2", { stencil: true });
    if (!gl) throw new Error("This browser has no WebGL 2, which the viewer needs to draw the model.");
    this.canvas = canvas;
    this.gl = gl;
    this.programs = { faces: link(gl, FACES), cap: link(gl, CAP), strokes: link(gl, STROKES) };
    this.vertices = vertexArray(gl);
    bindTable(gl);
    this.rowBytes = Math.floor((TEXEL_BYTES * gl.getParameter(GL.MAX_TEXTURE_SIZE)) / STROKE_BYTES) * STROKE_BYTES;
    this.pixelTarget = onePixelTarget(gl);
    /** @type {Model | null} */
    this.model = null;
  }

  /** @param {Model} model */
  load(model) {
    const { gl } = this;
    this.model = model;
    gl.bindVertexArray(this.vertices);
    gl.bufferData(GL.ARRAY_BUFFER, model.vertices, GL.STATIC_DRAW);
    gl.bufferData(GL.ELEMENT_ARRAY_BUFFER, model.indices, GL.STATIC_DRAW);
    const { rowBytes } = this;
    const rows = Math.floor(model.strokes.length / rowBytes) + 1;
    const table = new Uint32Array((rows * rowBytes) / 4);
    new Uint8Array(table.buffer).set(model.strokes);
    gl.texImage2D(GL.TEXTURE_2D, 0, GL.RG32UI, rowBytes / TEXEL_BYTES, rows, 0, GL.RG_INTEGER, GL.UNSIGNED_INT, table);
  }

  /** @param {Looks} looks */
  draw(looks) {
    const { gl, canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.bindFramebuffer(GL.FRAMEBUFFER, null);
    gl.viewport(0, 0, width, height);
    gl.enable(GL.BLEND);
    gl.blendFunc(GL.ONE, GL.ONE_MINUS_SRC_ALPHA);
    this.#pass(looks, false);
  }

  /**
   * The id of the face or edge at a point of the canvas, or 0.
   * @param {Looks} looks
   * @param {number} x
   * @param {number} y
   */
  pick(looks, x, y) {
    const { gl, canvas } = this;
    gl.bindFramebuffer(GL.FRAMEBUFFER, this.pixelTarget);
    gl.viewport(-Math.floor(x), Math.floor(y) + 1 - canvas.clientHeight, canvas.clientWidth, canvas.clientHeight);
    gl.disable(GL.BLEND);
    this.#pass(looks, true);
    const pixel = new Uint8Array(4);
    gl.readPixels(0, 0, 1, 1, GL.RGBA, GL.UNSIGNED_BYTE, pixel);
    return new DataView(pixel.buffer).getUint32(0, true);
  }

  /**
   * @param {Looks} looks
   * @param {boolean} picking
   */
  #pass(looks, picking) {
    const { gl, model } = this;
    const [red, green, blue, alpha] = ((!picking && model?.background) || [0, 0, 0, 0]).map((channel) => channel / 255);
    gl.depthMask(true);
    gl.clearColor(red, green, blue, alpha);
    gl.clear(GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT);
    if (!model) return;
    for (const program of Object.values(this.programs)) this.#setUniforms(program, model, looks, picking);

    gl.enable(GL.DEPTH_TEST);
    gl.depthFunc(GL.LEQUAL);
    gl.enable(GL.POLYGON_OFFSET_FILL);
    gl.polygonOffset(1, 1);
    for (const batch of model.batches) {
      gl.depthMask(batch.kind !== "region");
      // The backs of a solid's triangles show only where it is cut open.
      if (batch.kind === "solid" && !looks.section) gl.enable(GL.CULL_FACE);
      if (batch.kind === "region") this.#whereOdd(batch, () => this.#drawBatch(batch));
      else this.#drawBatch(batch);
      gl.disable(GL.CULL_FACE);
      if (batch.kind === "solid" && looks.section) this.#whereOdd(batch, () => this.#drawCap(model, batch));
    }
    gl.disable(GL.POLYGON_OFFSET_FILL);

    // Of edges that lie one behind another, a click must get the nearest.
    gl.depthMask(picking);
    gl.useProgram(this.programs.strokes);
    const first = looks.edges ? 0 : model.edgeCount;
    gl.bindVertexArray(null);
    gl.drawArrays(GL.TRIANGLES, 6 * first, 6 * (model.strokes.length / STROKE_BYTES - first));
  }

  /**
   * @param {WebGLProgram} program
   * @param {Model} model
   * @param {Looks} looks
   * @param {boolean} picking
   */
  #setUniforms(program, model, { camera, section, chosen, measuredFrom, hovered }, picking) {
    const { gl, canvas } = this;
    const uniform = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    gl.uniformMatrix4fv(uniform("projection"), false, camera.projection(model, canvas));
    gl.uniformMatrix3fv(uniform("turn"), true, camera.basis().flat());
    gl.uniform4fv(uniform("section"), section ?? [0, 0, 0, -1]);
    gl.uniform2f(uniform("window"), canvas.clientWidth, canvas.clientHeight);
    gl.uniform1f(uniform("scale"), camera.scale);
    gl.uniform1i(uniform("picking"), Number(picking));
    gl.uniform2ui(uniform("chosen"), chosen, measuredFrom);
    gl.uniform1ui(uniform("hovered"), hovered);
  }

  /** @param {Batch} batch */
  #drawBatch({ first, count }) {
    this.gl.useProgram(this.programs.faces);
    this.gl.bindVertexArray(this.vertices);
    this.gl.drawElements(GL.TRIANGLES, count, GL.UNSIGNED_INT, 4 * first);
  }

  /**
   * @param {Model} model
   * @param {Batch} batch
   */
  #drawCap({ size }, { color }) {
    const { gl } = this;
    const { cap } = this.programs;
    gl.useProgram(cap);
    gl.bindVertexArray(null);
    gl.uniform1f(gl.getUniformLocation(cap, "reach"), 0.51 * Math.max(...size));
    gl.uniform3fv(gl.getUniformLocation(cap, "paint"), color.slice(0, 3).map((channel) => channel / 255));
    gl.drawArrays(GL.TRIANGLE_STRIP, 0, 4);
  }

  /**
   * Lets `cover` draw, once, the pixels that an odd number of the batch's triangles lie on: the inside of a region,
   * or of a solid that is cut open.
   * @param {Batch} batch
   * @param {() => void} cover
   */
  #whereOdd(batch, cover) {
    const { gl } = this;
    gl.enable(GL.STENCIL_TEST);
    gl.stencilFunc(GL.NEVER, 0, 1);
    gl.stencilOp(GL.INVERT, GL.KEEP, GL.KEEP);
    this.#drawBatch(batch);
    gl.stencilFunc(GL.EQUAL, 1, 1);
    gl.stencilOp(GL.KEEP, GL.ZERO, GL.ZERO);
    cover();
    gl.disable(GL.STENCIL_TEST);
  }
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {{vertex: string, fragment: string}} sources
 */
function link(gl, { vertex, fragment }) {
  const program = gl.createProgram();
  for (const [source, type] of /** @type {const} */ ([[vertex, GL.VERTEX_SHADER], [fragment, GL.FRAGMENT_SHADER]])) {
    const shader = gl.createShader(type);
    if (!shader) throw new Error("The browser has stopped WebGL for this page.");
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, GL.LINK_STATUS)) throw new Error(`WebGL: ${gl.getProgramInfoLog(program)}`);
  return program;
}

/**
 * The layout of the vertices. Their buffer stays bound.
 * @param {WebGL2RenderingContext} gl
 */
function vertexArray(gl) {
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  gl.bindBuffer(GL.ARRAY_BUFFER, gl.createBuffer());
  gl.bindBuffer(GL.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  VERTEX.forEach(([size, type, offset], index) => {
    gl.enableVertexAttribArray(index);
    if (type === GL.UNSIGNED_INT) gl.vertexAttribIPointer(index, size, type, VERTEX_BYTES, offset);
    else gl.vertexAttribPointer(index, size, type, true, VERTEX_BYTES, offset);
  });
  return array;
}

/**
 * The texture that holds the strokes. It stays bound.
 * @param {WebGL2RenderingContext} gl
 */
function bindTable(gl) {
  gl.bindTexture(GL.TEXTURE_2D, gl.createTexture());
  for (const filter of [GL.TEXTURE_MIN_FILTER, GL.TEXTURE_MAG_FILTER]) gl.texParameteri(GL.TEXTURE_2D, filter, GL.NEAREST);
}

/** @param {WebGL2RenderingContext} gl */
function onePixelTarget(gl) {
  const target = gl.createFramebuffer();
  gl.bindFramebuffer(GL.FRAMEBUFFER, target);
  for (const [format, place] of [[GL.RGBA8, GL.COLOR_ATTACHMENT0], [GL.DEPTH24_STENCIL8, GL.DEPTH_STENCIL_ATTACHMENT]]) {
    const buffer = gl.createRenderbuffer();
    gl.bindRenderbuffer(GL.RENDERBUFFER, buffer);
    gl.renderbufferStorage(GL.RENDERBUFFER, format, 1, 1);
    gl.framebufferRenderbuffer(GL.FRAMEBUFFER, place, GL.RENDERBUFFER, buffer);
  }
  return target;
}
