// Small OpenGEX texts, for the tests and as seeds for fuzzing.
import { readBytes, writeBytes } from "../../../support/jobs.ts";
import type { Scene } from "../../../../core/mod.ts";

export const Y_UP = 'Metric (key = "up") {string {"y"}}\n';
export const POSITIONS = 'VertexArray (attrib = "position") {float[3] {{0, 0, 0}, {1, 0, 0}, {0, 2, 3}}}';

export const object = (mesh = POSITIONS, more = "") => `GeometryObject $shape {${more} Mesh {${mesh}}}\n`;
export const instance = (body = "") => `GeometryNode {ObjectRef {ref {$shape}} ${body}}\n`;
export const key = (kind: string, list: string) => `Key (kind = "${kind}") {${list}}`;
export const linearTrack = (target: string, times: string, values: string, curve = "linear") =>
  `Track (target = %${target}) {Time {Key {float {${times}}}} Value (curve = "${curve}") {Key {${values}}}}`;

export const readText = (text: string, from = "opengex") => readBytes(text, undefined, { from });
export const sceneFrom = async (text: string) => (await readText(text)).scene;

export async function textOf(scene: Scene, options = "") {
  const written = await writeBytes(scene, options ? `opengex:${options}` : "opengex");
  return { ...written, text: new TextDecoder().decode(written.bytes) };
}

export const CURVES = `
Metric (key = "time") {float {0.5}}
Clip (index = 4) {Name {string {"sway"}} Param (attrib = "rate") {float {12}}}
GeometryNode $mover {
  Name {string {"mover"}}
  ObjectRef {ref {$shape}}
  Translation %slide {float[3] {{1, 2, 3}}}
  Rotation %spin (kind = "z") {float {0}}
  Rotation %tilt (kind = "quaternion") {float[4] {{0, 0, 0, 1}}}
  Scale %grow (kind = "y") {float {2}}
  Transform (object = true) {float[12] {{1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 5}}}
  Animation (clip = 4, begin = 2, end = 6) {
    Track (target = %slide) {
      Time {Key {float {2, 4, 6}}}
      Value (curve = "tcb") {
        Key {float[3] {{0, 0, 0}, {4, 1, 0}, {2, 0, 8}}}
        ${key("tension", "float {0, 0.5, 0}")} ${key("continuity", "float {0, -0.5, 0}")} ${
  key("bias", "float {0, 0.25, 0}")
}
      }
    }
    Track (target = %spin) {
      Time (curve = "bezier") {Key {float {2, 6}} ${key("-control", "float {1, 5.5}")} ${
  key("+control", "float {4, 7}")
}}
      Value (curve = "bezier") {Key {float {0, 7}} ${key("-control", "float {0, 7}")} ${
  key("+control", "float {1, 7}")
}}
    }
    ${linearTrack("grow", "2, 3, 6", "float {1, 3, 0.5}", "constant")}
  }
  Animation {${linearTrack("tilt", "0, 2", "float[4] {{0, 0, 0, 1}, {0.6, 0, 0, 0.8}}")}}
  CameraNode {ObjectRef {ref {$lens}} Translation (kind = "y") {float {-4}} Node {Translation (kind = "z") {float {-1}}}}
}
CameraObject $lens {Param (attrib = "fov") {float {1}} Param (attrib = "far") {float {50}}}
${object()}`;

export const SKINNED = `
Metric (key = "distance") {float {0.5}}
BoneNode $hip {
  Translation (kind = "z") {float {2}}
  BoneNode $knee {
    Transform %pose {float[16] {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1}}}
    Animation {${
  linearTrack("pose", "0, 1", "float[12] {{1, 0, 0, 0, 1, 0, 0, 0, 1, 2, 0, 0}, {0, 1, 0, -1, 0, 0, 0, 0, 1, 2, 0, 0}}")
}}
  }
}
${
  instance(`Translation {float[3] {{50, 50, 50}}} MorphWeight {float {1}} MorphWeight %puff (index = 3) {float {0}}
  Animation (clip = 1) {${linearTrack("puff", "0, 1", "float {0, 1}")}}`)
}
${
  object(
    `
  VertexArray (attrib = "position") {float[3] {{0, 0, 0}, {4, 0, 0}, {0, 4, 0}}}
  VertexArray (attrib = "position", morph = 3) {float[3] {{0, 0, 2}, {4, 0, 0}, {0, 4, 0}}}
  Skin {
    Transform {float[16] {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 2, 1}}}
    Skeleton {
      BoneRefArray {ref {$hip, $knee}}
      Transform {float[12] {{1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 2}, {1, 0, 0, 0, 1, 0, 0, 0, 1, 2, 0, 2}}}
    }
    BoneCountArray {u8 {0, 1, 2}} BoneIndexArray {u8 {1, 0, 1}} BoneWeightArray {float {1, 0.75, 0.25}}
  }`,
    'Morph (index = 3, base = 0) {Name {string {"puff"}}}',
  )
}`;

export const FURNISHED = `
Metric (key = "forward") {string {"-y"}}
Extension (applic = "Game", type = "start") {ref {$first, %paint}}
GeometryNode $first (shadow = false) {
  Name {Extension (type = "locale") {string {"fr"}} string {"café"}}
  ObjectRef {ref {$shape}} MaterialRef {ref {%paint}}
  Extension (applic = "Game", type = "body") {Extension $mass (applic = "Game", type = "mass") {double {1.5}}}
}
GeometryNode (visible = false) {ObjectRef {ref {$shape}} MaterialRef (index = 1) {ref {%paint}}}
LightNode {ObjectRef {ref {$lamp}}}
LightObject $lamp (type = "spot") {
  Color (attrib = "light") {float[3] {{1, 0.5, 0.25}}} Param (attrib = "intensity") {float {3}}
  Atten (curve = "inverse_square") {Param (attrib = "scale") {float {2}}}
  Atten {Param (attrib = "end") {float {20}}}
  Atten (kind = "cos_angle") {Param (attrib = "begin") {float {1}} Param (attrib = "end") {float {0.5}}}
}
GeometryObject $shape {
  Mesh (primitive = "quads") {
    VertexArray (attrib = "position") {float[3] {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}}
    VertexArray (attrib = "normal") {half[3] {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}}}
    VertexArray (attrib = "tangent") {float[3] {{2, 0, 0}, {2, 0, 0}, {2, 0, 0}, {2, 0, 0}}}
    VertexArray (attrib = "bitangent") {float[3] {{0, 1, 0}, {0, 1, 0}, {0, -1, 0}, {0, -1, 0}}}
    VertexArray (attrib = "texcoord") {float[2] {{0, 1e-9}, {1, 0.1}, {1, 1}, {0, 1}} Extension (type = "seam") {bool {true}}}
    VertexArray (attrib = "color") {float[3] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}}}
    VertexArray (attrib = "wind") {float {0, 0.25, 0.5, 1}}
    IndexArray {unsigned_int16[4] {{0, 1, 2, 3}}}
    IndexArray (material = 1, front = "cw") {unsigned_int8[4] {{0, 1, 2, 3}}}
  }
  Mesh (lod = 2, primitive = "triangle_strip") {
    ${POSITIONS} VertexArray (attrib = "texcoord") {float[2] {{0, 0}, {1, 0}, {0, 1}}}
    IndexArray (restart = 0xFF) {u8 {0, 1, 2, 255, 2, 1, 0}}
  }
}
Material %paint (two_sided = true) {
  Name {string {"paint"}}
  Color (attrib = "diffuse") {float[4] {{1, 0.5, 0, 0.5}}} Color (attrib = "specular") {float[3] {{0.5, 0.5, 0.5}}}
  Color (attrib = "transparency") {float[3] {{0.5, 0.5, 0.5}}}
  Param (attrib = "specular_power") {float {40}} Param (attrib = "wetness") {float {0.25}}
  Texture (attrib = "diffuse") {
    string {"//paint.png"}
    Translation %scroll (kind = "y") {float {0.25}} Scale {float[3] {{2, 3, 1}}}
    Animation {${linearTrack("scroll", "0, 2", "float {0, 1}")}}
  }
}`;
