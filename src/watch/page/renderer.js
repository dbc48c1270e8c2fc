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
 * @property {number} hovered
 */

const GL = WebGL2RenderingContext;

/** @typedef {{stride: number, divisor: number, attributes: [size: number, type: number, offset: number][]}} Layout */

// These mirror src/watch/buffers.rs.
/** @type {Layout} */
const VERTEX = {
  stride: 28,
  divisor: 0,
  attributes: [[3, GL.FLOAT, 0], [3, GL.SHORT, 12], [4, GL.UNSIGNED_BYTE, 20], [1, GL.UNSIGNED_INT, 24]],
};
/** @type {Layout} */
const STROKE = {
  stride: 40,
  divisor: 1,
  attributes: [[3, GL.FLOAT, 0], [3, GL.FLOAT, 12], [4, GL.UNSIGNED_BYTE, 24], [1, GL.UNSIGNED_INT, 28], [2, GL.FLOAT, 32]],
};

export class Renderer {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext("webgl2", { stencil: true });
    if (!gl) throw new Error("This browser has no WebGL 2, which the viewer needs to draw the model.");
    this.canvas = canvas;
    this.gl = gl;
    this.programs = { faces: link(gl, FACES), cap: link(gl, CAP), strokes: link(gl, STROKES) };
    this.vertices = vertexArray(gl, VERTEX);
    this.indices = gl.createBuffer();
    this.strokes = vertexArray(gl, STROKE);
    this.pixelTarget = onePixelTarget(gl);
    /** @type {Model | null} */
    this.model = null;
  }

  /** @param {Model} model */
  load(model) {
    this.model = model;
    this.vertices.fill(model.vertices);
    this.vertices.bind(0);
    this.gl.bindBuffer(GL.ELEMENT_ARRAY_BUFFER, this.indices);
    this.gl.bufferData(GL.ELEMENT_ARRAY_BUFFER, model.indices, GL.STATIC_DRAW);
    this.strokes.fill(model.strokes);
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
      if (batch.kind === "region") this.#whereOdd(batch, () => this.#drawBatch(batch));
      else this.#drawBatch(batch);
      if (batch.kind === "solid" && looks.section) this.#whereOdd(batch, () => this.#drawCap(model, batch));
    }
    gl.disable(GL.POLYGON_OFFSET_FILL);

    // Of edges that lie one behind another, a click must get the nearest.
    gl.depthMask(picking);
    gl.useProgram(this.programs.strokes);
    const first = looks.edges ? 0 : model.edgeCount;
    const count = model.strokes.length / STROKE.stride - first;
    this.strokes.bind(first);
    if (count > 0) gl.drawArraysInstanced(GL.TRIANGLE_STRIP, 0, 4, count);
  }

  /**
   * @param {WebGLProgram} program
   * @param {Model} model
   * @param {Looks} looks
   * @param {boolean} picking
   */
  #setUniforms(program, model, { camera, section, chosen, hovered }, picking) {
    const { gl, canvas } = this;
    const uniform = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    gl.uniformMatrix4fv(uniform("projection"), false, camera.projection(model, canvas));
    gl.uniformMatrix3fv(uniform("turn"), true, camera.basis().flat());
    gl.uniform4fv(uniform("section"), section ?? [0, 0, 0, -1]);
    gl.uniform2f(uniform("window"), canvas.clientWidth, canvas.clientHeight);
    gl.uniform1f(uniform("scale"), camera.scale);
    gl.uniform1i(uniform("picking"), Number(picking));
    gl.uniform2ui(uniform("chosenAndHovered"), chosen, hovered);
  }

  /** @param {Batch} batch */
  #drawBatch({ first, count }) {
    this.gl.useProgram(this.programs.faces);
    this.vertices.bind(0);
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
 * A buffer of records, which can be drawn from any record on.
 * @param {WebGL2RenderingContext} gl
 * @param {Layout} layout
 */
function vertexArray(gl, { stride, divisor, attributes }) {
  const [array, buffer] = [gl.createVertexArray(), gl.createBuffer()];
  return {
    /** @param {Uint8Array} bytes */
    fill(bytes) {
      gl.bindBuffer(GL.ARRAY_BUFFER, buffer);
      gl.bufferData(GL.ARRAY_BUFFER, bytes, GL.STATIC_DRAW);
    },
    /** @param {number} first */
    bind(first) {
      gl.bindVertexArray(array);
      gl.bindBuffer(GL.ARRAY_BUFFER, buffer);
      attributes.forEach(([size, type, offset], index) => {
        gl.enableVertexAttribArray(index);
        gl.vertexAttribDivisor(index, divisor);
        if (type === GL.UNSIGNED_INT) gl.vertexAttribIPointer(index, size, type, stride, first * stride + offset);
        else gl.vertexAttribPointer(index, size, type, true, stride, first * stride + offset);
      });
    },
  };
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
