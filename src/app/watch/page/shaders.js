// The GLSL programs. Each draws either colours or, while `picking`, the ids of faces and edges.

const COMMON = `#version 300 es
precision highp float;
precision highp int;
uniform mat4 projection;
uniform mat3 turn;
uniform vec4 section;
uniform vec2 window;
uniform float scale;
uniform bool picking;
uniform uvec2 chosen;
uniform uint hovered;
`;

const FRAGMENT = `${COMMON}
out vec4 pixel;
vec3 marked(vec3 paint, uint id, float strength) {
  if (id == 0u) return paint;
  float share = id == chosen.x || id == chosen.y ? strength : id == hovered ? 0.45 * strength : 0.0;
  return mix(paint, vec3(1.0, 0.5, 0.05), min(share, 1.0));
}
void put(vec3 color, float opacity, uint id) {
  pixel = picking ? vec4(uvec4(id, id >> 8, id >> 16, id >> 24) & 255u) / 255.0 : vec4(color, 1.0) * opacity;
}
`;

/** Triangles. Those without a normal are not lit. */
export const FACES = {
  vertex: `${COMMON}
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 direction;
layout(location = 2) in vec4 color;
layout(location = 3) in uint number;
out vec3 normal;
out vec4 paint;
out float beyond;
flat out uint id;
void main() {
  normal = turn * direction;
  paint = color;
  id = number;
  beyond = dot(section, vec4(position, 1.0));
  gl_Position = projection * vec4(position, 1.0);
}`,
  fragment: `${FRAGMENT}
in vec3 normal;
in vec4 paint;
in float beyond;
flat in uint id;
void main() {
  if (beyond > 0.0) discard;
  vec3 color = marked(paint.rgb, id, 0.85);
  if (dot(normal, normal) > 0.01) {
    vec3 n = normalize(gl_FrontFacing ? normal : -normal);
    float key = max((dot(n, vec3(-0.48, 0.6, 0.64)) + 0.25) / 1.25, 0.0);
    float glint = pow(max(dot(n, vec3(-0.265, 0.331, 0.906)), 0.0), 40.0);
    color = mix(color * (0.42 + 0.6 * key + 0.17 * max(dot(n, vec3(0.8, 0.0, 0.6)), 0.0)), vec3(1.0), 0.2 * glint);
  }
  put(min(color, 1.0), paint.a, id);
}`,
};

/** The hatched square in the section plane, of which the stencil keeps what is inside a solid. */
export const CAP = {
  vertex: `${COMMON}
uniform float reach;
void main() {
  vec2 corner = reach * (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0);
  vec3 position = -section.w * section.xyz + corner.x * section.yzx + corner.y * section.zxy;
  gl_Position = projection * vec4(position, 1.0);
}`,
  fragment: `${FRAGMENT}
uniform vec3 paint;
void main() {
  bool onHatch = mod(gl_FragCoord.x - gl_FragCoord.y, 10.0) < 1.5;
  put(onHatch ? 0.5 * paint : mix(paint, vec3(1.0), 0.55), 1.0, 0u);
}`,
};

/**
 * Segments with round ends; a dot is one of no length. Each is two triangles that read it from a table, since
 * instances are slow where there is no graphics card.
 */
export const STROKES = {
  vertex: `${COMMON}
uniform highp usampler2D table;
out vec2 place;
out float beyond;
flat out vec2 spanAndRadius;
flat out vec4 paint;
flat out uint id;
uvec2 field(int position) {
  int texel = gl_VertexID / 6 * 5 + position;
  int width = textureSize(table, 0).x;
  return texelFetch(table, ivec2(texel % width, texel / width), 0).xy;
}
void main() {
  vec2 middle = uintBitsToFloat(field(1));
  vec3 start = vec3(uintBitsToFloat(field(0)), middle.x);
  vec3 end = vec3(middle.y, uintBitsToFloat(field(2)));
  uvec2 colorAndNumber = field(3);
  vec4 color = vec4(uvec4(colorAndNumber.x) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
  uint number = colorAndNumber.y;
  vec2 widthAndRadius = uintBitsToFloat(field(4));
  bool isMarked = number != 0u && (number == chosen.x || number == chosen.y || number == hovered);
  float radius = picking ? 4.0 : isMarked ? 2.0 : max(0.5 * widthAndRadius.x, scale * widthAndRadius.y);
  vec2 along = (projection * vec4(end - start, 0.0)).xy * 0.5 * window;
  float span = length(along);
  along = span > 1e-6 ? along / span : vec2(1.0, 0.0);
  int which = gl_VertexID % 3 + gl_VertexID / 3 % 2;
  vec2 corner = vec2(which & 1, which >> 1);
  vec2 margin = (corner * 2.0 - 1.0) * (radius + 1.0);
  vec4 position = vec4(mix(start, end, corner.x), 1.0);
  gl_Position = projection * position;
  gl_Position.xy += (margin.x * along + margin.y * vec2(-along.y, along.x)) * 2.0 / window;
  // Toward the viewer, so that the faces beside an edge do not cut into it.
  float depthPerMillimetre = length(vec3(projection[0].z, projection[1].z, projection[2].z));
  gl_Position.z -= min((radius + 0.5) / scale * depthPerMillimetre, 0.02);
  place = margin + vec2(corner.x * span, 0.0);
  beyond = dot(section, position);
  spanAndRadius = vec2(span, radius);
  paint = isMarked ? vec4(color.rgb, 1.0) : color;
  id = number;
}`,
  fragment: `${FRAGMENT}
in vec2 place;
in float beyond;
flat in vec2 spanAndRadius;
flat in vec4 paint;
flat in uint id;
void main() {
  float away = length(place - vec2(clamp(place.x, 0.0, spanAndRadius.x), 0.0));
  float cover = clamp((spanAndRadius.y - away) / fwidth(place.y) + 0.5, 0.0, 1.0);
  if (beyond > 0.0 || cover == 0.0) discard;
  put(marked(paint.rgb, id, 2.0), paint.a * cover, id);
}`,
};
