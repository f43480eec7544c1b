// Every structure, property and attrib of OpenGEX 1.1 to 3.0 reaches the GLB or the diagnostics.
import assert from "node:assert/strict";
import { INTERPRETED } from "../../../../plugins/formats/opengex/shared/vocabulary.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { converted, expectedOutcome, outcomeOf } from "../_shared/outcome.ts";
import { key, POSITIONS } from "./fixtures.ts";

// A row is a file in which `<this|that>` marks the one change.
const NORMALS = 'VertexArray (attrib = "normal") {float[3] {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}}}';
const UVS = 'VertexArray (attrib = "texcoord") {float[2] {{0, 0}, {1, 0}, {0, 1}}}';
const matrix = (x: string) => `float[16] {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ${x}, 0, 0, 1}}`;

function file(
  { top = "", node = "", body = "", object = "", morphs = "", mesh = "", arrays = "", material = "", paint = "" },
) {
  return `${top} GeometryNode ${node} {ObjectRef {ref {$shape}} MaterialRef {ref {$paint}} ${body}}
    GeometryObject $shape ${object} {${morphs} Mesh ${mesh} {${POSITIONS} ${NORMALS} ${UVS} ${arrays}}}
    Material $paint ${material} {${paint}}`;
}
const top = (top: string) => file({ top });
const inNode = (body: string, top = "") => file({ body, top });
const inMesh = (arrays: string, mesh = "") => file({ arrays, mesh });
const inMaterial = (paint: string) => file({ paint });
const param = (attrib: string, value: string) => `Param (attrib = "${attrib}") {float {${value}}}`;
const color = (attrib: string, rgb = "<0.25|0.5>, 0.25, 0.5") => `Color (attrib = "${attrib}") {float[3] {{${rgb}}}}`;
const texture = (attrib: string, properties = "", body = "") =>
  `Texture (attrib = "${attrib}"${properties}) {string {"a.png"} ${body}}`;
const array = (attrib: string, vector = "<1, 0, 0|0, -1, 0>", properties = "") =>
  `VertexArray (attrib = "${attrib}"${properties}) {float[3] {{${vector}}, {1, 0, 0}, {1, 0, 0}}}`;
const metric = (name: string, data: string) => `Metric (key = "${name}") {${data}}`;
const camera = (body: string) => top(`CameraNode {ObjectRef {ref {$c}}} CameraObject $c {${body}}`);
const light = (body: string, object = 'type = "spot"', node = "") =>
  top(
    `LightNode ${node} {ObjectRef {ref {$l}} Translation (kind = "z") {float {9}}} LightObject $l (${object}) {${body}}`,
  );
const atten = (properties: string, body: string) => light(`Atten (${properties}) {${body}}`);
const [TIMES, VALUES] = ["Key {float {0, 1, 2}}", "Key {float {0, 4, 1}}"];
const controls = (before: string, after: string) =>
  key("-control", `float {${before}}`) + key("+control", `float {${after}}`);
const tcb = (changed: string) =>
  ["tension", "continuity", "bias"].map((kind) => key(kind, `float {0, ${kind === changed ? "<0|0.5>" : 0}, 0}`)).join(
    "",
  );

function moving({ time = `{${TIMES}}`, value = `{${VALUES}}`, animation = "", target = "%a" } = {}) {
  return `Translation %a (kind = "x") {float {0}} Translation %b (kind = "y") {float {0}}
    Animation ${animation} {Track (target = ${target}) {Time ${time} Value ${value}}}`;
}

function skinned(
  {
    placed = "0",
    bones = "$a, $b",
    bound = "0",
    counts = "2, 1, 1",
    indices = "0, 1, 0, 1",
    weights = "0.5, 0.5, 1, 1",
  },
) {
  const arrays = `Skin {Transform {${matrix(placed)}} Skeleton {BoneRefArray {ref {${bones}}} Transform {${
    matrix(bound).replace("}}", "}, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}}")
  }}}
    BoneCountArray {u8 {${counts}}} BoneIndexArray {u8 {${indices}}} BoneWeightArray {float {${weights}}}}`;
  return file({ top: "BoneNode $a {BoneNode $b {}}", arrays });
}

const morphed = (morphs: string, body = "MorphWeight {float {1}} MorphWeight (index = 1) {float {0.5}}") =>
  file({
    morphs,
    body,
    arrays: array("position", "0, 5, 0", ", morph = 1") + array("position", "0, 0, 5", ", morph = 2"),
  });

const [SHINY, SPECULAR_COLOR] = [param("specular_power", "20"), color("specular", "1, 1, 1")];

/** What changes, the file, and what the change must lead to if not a different GLB. */
const TABLE: [subject: string, file: string, outcome?: string][] = [
  ["Animation clip", inNode(moving({ animation: "(clip = <0|1>)" }), 'Clip {Name {string {"walk"}}}')],
  ["Animation begin", inNode(moving({ animation: "(begin = <0|0.5>)" }))],
  ["Animation end", inNode(moving({ animation: "(end = <2|1.5>)" }))],
  ["Atten kind", atten('kind = "<distance|angle|cos_angle>"', param("end", "0.5"))],
  ["Atten curve", atten('curve = "<linear|smooth|inverse|inverse_square>"', param("end", "40"))],
  ["Atten begin", atten('curve = "linear"', param("begin", "<0|2>") + param("end", "40"))],
  ["Atten end", atten('curve = "linear"', param("end", "<40|50>"))],
  ...["scale", "offset", "constant", "linear", "quadratic"].map((
    attrib,
  ): [string, string] => [`Atten ${attrib}`, atten('curve = "inverse_square"', param(attrib, "<0.25|0.5>"))]),
  ["Atten power", atten('kind = "angle"', param("power", "<1|2>")), "named"],
  ["BoneCountArray", skinned({ counts: "<2, 1|1, 2>, 1" })],
  ["BoneIndexArray", skinned({ indices: "0, 1, <0|1>, 1" })],
  ["BoneNode", top("<|BoneNode {}>")],
  ["BoneRefArray", skinned({ bones: "<$a, $b|$b, $a>" })],
  ["BoneWeightArray", skinned({ weights: "<0.5, 0.5|0.75, 0.25>, 1, 1" })],
  ["CameraNode", top("CameraObject $c {} <|CameraNode {ObjectRef {ref {$c}}}>")],
  ...["fov", "fovx", "fovy", "near", "far"].map((
    attrib,
  ): [string, string] => [`CameraObject ${attrib}`, camera(param(attrib, "<1|2>"))]),
  ["Clip index", inNode(moving(), 'Clip (index = <0|1>) {Name {string {"walk"}}}')],
  ["Clip Name", inNode(moving(), 'Clip {Name {string {"<walk|run>"}}}')],
  ["Clip rate", inNode(moving(), `Clip {${param("rate", "<24|30>")}}`)],
  ...["diffuse", "emission", "opacity", "transparency"].map((
    attrib,
  ): [string, string] => [`Color ${attrib}`, inMaterial(color(attrib))]),
  ["Color specular", inMaterial(SHINY + color("specular", "<0, 0, 0|1, 1, 1>"))],
  [
    "Color ambient",
    inMaterial(color("ambient")),
    "glTF has no ambient light for it to answer; formats with Phong terms keep it",
  ],
  ["Color of an application's own", inMaterial(`<|${color("rust", "1, 0, 0")}>`), "named"],
  ["Extension", inNode('<|Extension (applic = "Game", type = "mass") {float {1}}>'), "named"],
  ["GeometryNode visible", file({ node: "(visible = <true|false>)" })],
  ["GeometryObject visible", file({ object: "(visible = <true|false>)" })],
  ...["shadow", "motion_blur"].flatMap((flag): typeof TABLE => [
    [`GeometryNode ${flag}`, file({ node: `(${flag} = <true|false>)` }), "named"],
    [`GeometryObject ${flag}`, file({ object: `(${flag} = <true|false>)` }), "named"],
  ]),
  ["IndexArray", inMesh("IndexArray {u8[3] {{0, <1, 2|2, 1>}}}")],
  ["IndexArray material", inMesh("IndexArray (material = <0|1>) {u8[3] {{0, 1, 2}}}")],
  ["IndexArray front", inMesh('IndexArray (front = "<ccw|cw>") {u8[3] {{0, 1, 2}}}')],
  ["IndexArray restart", inMesh("IndexArray (restart = <9|2>) {u8 {0, 1, 2, 1, 0}}", '(primitive = "line_strip")')],
  ["Key value", inNode(moving({ value: "{Key {float {0, <4|5>, 1}}}" }))],
  ["Key -control", inNode(moving({ value: `(curve = "bezier") {${VALUES} ${controls("0, <1|2>, 1", "0, 1, 1")}}` }))],
  ["Key +control", inNode(moving({ value: `(curve = "bezier") {${VALUES} ${controls("0, 1, 1", "0, <1|2>, 1")}}` }))],
  ...["tension", "continuity", "bias"].map((
    kind,
  ): [string, string] => [`Key ${kind}`, inNode(moving({ value: `(curve = "tcb") {${VALUES} ${tcb(kind)}}` }))]),
  ["LightNode shadow", light("", 'type = "spot"', "(shadow = <true|false>)"), "named"],
  ["LightObject shadow", light("", 'type = "spot", shadow = <true|false>'), "named"],
  ["LightObject type", light("", 'type = "<infinite|point|spot>"')],
  ["LightObject light", light(color("light"))],
  ["LightObject intensity", light(param("intensity", "<1|2>"))],
  ["LightObject illuminance", light(param("illuminance", "<1|2>"), 'type = "infinite"')],
  ["LightObject projection", light(`<|${texture("projection")}>`), "named"],
  ["Material two_sided", file({ material: "(two_sided = <false|true>)" })],
  ["Material Name", inMaterial('Name {string {"<oak|ash>"}}')],
  ["MaterialRef", inNode("MaterialRef {ref {<$paint|$other>}}", "Material $other {}")],
  ["MaterialRef index", inNode("MaterialRef (index = <1|0>) {ref {$other}}", "Material $other {}")],
  ["Mesh lod", file({ morphs: `Mesh (lod = <0|2>) {${array("position", "0, 5, 0")}}`, mesh: "(lod = 1)" })],
  [
    "Mesh primitive",
    inMesh(
      "IndexArray {u8 {0, 1, 2, 0, 2, 1, 1, 2, 0, 1, 0, 2}}",
      '(primitive = "<triangles|points|lines|line_strip|triangle_strip|quads>")',
    ),
  ],
  ["Metric distance", top(metric("distance", "float {<1|2>}"))],
  ["Metric angle", inNode('Rotation (kind = "x") {float {1}}', metric("angle", "float {<1|2>}"))],
  ["Metric time", inNode(moving(), metric("time", "float {<1|2>}"))],
  ["Metric up", top(metric("up", 'string {"<y|z>"}'))],
  [
    "Metric forward",
    top(metric("forward", 'string {"<x|y>"}')),
    "it is advice to an editor, and the template turns nothing",
  ],
  ...[["red", "0.64, 0.33"], ["green", "0.3, 0.6"], ["blue", "0.15, 0.06"], ["white", "0.3127, 0.329"]].map((
    [name, usual],
  ): [string, string] => [
    `Metric ${name}`,
    file({
      top: metric(name, `float[2] {{<${usual}|${usual.replace(/0\.\d/, "$&9")}>}}`),
      paint: color("diffuse", "0.5, 0.25, 0.75"),
    }),
  ]),
  ["Metric of an application's own", top(`<|${metric("mass", "float {2}")}>`), "named"],
  ["Morph index", morphed("Morph (index = <1|2>, base = 0) {}")],
  ["Morph base", morphed("Morph (index = 1, base = <0|2>) {}")],
  ["Morph Name", morphed('Morph (index = 1, base = 0) {Name {string {"<smile|frown>"}}}')],
  ["MorphWeight", morphed("", "MorphWeight (index = 1) {float {<0.5|0.25>}}")],
  ["MorphWeight index", morphed("", "MorphWeight (index = <1|2>) {float {1}}")],
  ["Name", inNode('Name {string {"<door|lid>"}}')],
  ["Node", top("<|Node {}>")],
  ["ObjectRef", top(`GeometryObject $other {Mesh {${POSITIONS}}} GeometryNode {ObjectRef {ref {<$shape|$other>}}}`)],
  ["Param specular_power", inMaterial(SPECULAR_COLOR + param("specular_power", "<20|90>"))],
  ...["roughness", "metalness", "opacity"].map((
    attrib,
  ): [string, string] => [`Param ${attrib}`, inMaterial(param(attrib, "<0.25|0.5>"))]),
  ["Param of an application's own", inMaterial(`<|${param("wetness", "1")}>`), "named"],
  ...["Rotation", "Scale", "Translation"].flatMap((type): typeof TABLE => [
    [type, inNode(`${type} (kind = "x") {float {<2|3>}}`)],
    [`${type} kind`, inNode(`${type} (kind = "<x|y|z>") {float {2}}`)],
    [`${type} object`, inNode(`${type} (kind = "x", object = <false|true>) {float {2}}`)],
    [
      `${type} in a Texture`,
      inMaterial(texture("diffuse", "", `${type} (kind = "${type === "Rotation" ? "z" : "x"}") {float {<2|3>}}`)),
    ],
  ]),
  ["Rotation axis, quaternion", inNode('Rotation (kind = "<axis|quaternion>") {float[4] {{0.6, 0, 0, 0.8}}}')],
  ["Scale xyz", inNode("Scale {float[3] {{1, <2|3>, 1}}}")],
  ["Translation xyz", inNode("Translation {float[3] {{1, <2|3>, 1}}}")],
  ["Skeleton", skinned({ bound: "<0|1>" })],
  ["Skin", skinned({ placed: "<0|1>" })],
  ["Spectrum", inMaterial('<|Spectrum (attrib = "diffuse") {float {1, 0}}>'), "named"],
  ...[
    "diffuse",
    "specular",
    "specular_power",
    "emission",
    "opacity",
    "transparency",
    "normal",
    "roughness",
    "metalness",
    "occlusion",
  ]
    .map((
      attrib,
    ): [string, string] => [`Texture ${attrib}`, inMaterial(`${SHINY} ${SPECULAR_COLOR} <|${texture(attrib)}>`)]),
  ["Texture file", inMaterial('Texture (attrib = "diffuse") {string {"<a|b>.png"}}')],
  [
    "Texture texcoord",
    file({ paint: texture("diffuse", ", texcoord = <0|1>"), arrays: array("texcoord[1]", "1, 1, 0") }),
  ],
  ["Texture x_address", inMaterial(texture("diffuse", ', x_address = "<repeat|clamp|mirror|border>"'))],
  ["Texture y_address", inMaterial(texture("diffuse", ', y_address = "<repeat|clamp|mirror|border>"'))],
  ["Texture z_address", inMaterial(texture("diffuse", ', z_address = "<repeat|clamp>"')), "named"],
  ["Texture swizzle", inMaterial(texture("diffuse", ', swizzle = "<i|bgra>"')), "named"],
  ["Texture border", inMaterial(texture("diffuse", ', border = "<zero|white>"')), "named"],
  ["Texture Animation", inMaterial(texture("diffuse", "", moving({ value: "{Key {float {0, <4|5>, 1}}}" })))],
  ["Time", inNode(moving({ time: "{Key {float {0, <1|1.5>, 2}}}" }))],
  [
    "Time curve",
    inNode(moving({ time: `(curve = "<linear|bezier>") {${TIMES} ${controls("0, 0.9, 1.9", "0.8, 1.1, 2")}}` })),
  ],
  ["Track target", inNode(moving({ target: "<%a|%b>" }))],
  ["Transform", inNode(`Transform {${matrix("<1|2>")}}`)],
  ["Transform object", inNode(`Transform (object = <false|true>) {${matrix("1")}}`)],
  ["Transform in a Texture", inMaterial(texture("diffuse", "", `Transform {${matrix("<1|2>")}}`))],
  [
    "Value curve",
    inNode(
      moving({
        value: `(curve = "<linear|constant|bezier|tcb>") {${VALUES} ${controls("0, 1, 1", "0, 1, 1")} ${tcb("")}}`,
      }),
    ),
  ],
  ["VertexArray position", file({}).replace("{0, 2, 3}", "{0, <2|4>, 3}")],
  ["VertexArray normal", file({}).replace("{0, 0, 1}", "{<0, 0, 1|1, 0, 0>}")],
  ["VertexArray texcoord", file({}).replace("{0, 1}}", "{0, <1|2>}}")],
  ...["tangent", "position[1]", "normal[1]", "wind"].map((
    attrib,
  ): [string, string] => [`VertexArray ${attrib}`, inMesh(array(attrib))]),
  ["VertexArray color", inMesh(array("color", "<1|0>, 0, 0"))],
  ["VertexArray bitangent", inMesh(array("tangent", "1, 0, 0") + array("bitangent", "0, <1|-1>, 0"))],
  ["VertexArray bitangent without tangents", inMesh(`<|${array("bitangent", "0, 1, 0")}>`), "named"],
  ["VertexArray texcoord's third component", inMesh(array("texcoord[1]", "0, 0, <0|1>")), "named"],
  ["VertexArray index", inMesh(array("color", "1, 0, 0", ", index = <0|1>"))],
  ["VertexArray morph", inMesh(array("position", "1, 0, 0", ", morph = <0|1>"))],
];

const FILES = new Map([["a.png", quadrantsPng()], ["b.png", quadrantsPng()]]);

Deno.test("opengex: a change to any structure or property is shown in the GLB or named, unless it means nothing", async () => {
  const wrong: string[] = [];
  for (const [subject, text, outcome = "shown"] of TABLE) {
    const [head, choices, tail, ...more] = text.split(/[<>]/);
    assert.deepEqual(more, [], subject);
    const [first, ...others] = choices.split("|");
    const before = await converted(head + first + tail, FILES, "opengex");
    for (const other of others) {
      const found = await outcomeOf(before, converted(head + other + tail, FILES, "opengex"));
      if (found !== expectedOutcome(outcome)) wrong.push(`${subject}: ${other} is ${found}`);
    }
  }
  assert.deepEqual(wrong, []);
});

Deno.test("opengex: the table has every structure", () => {
  assert.deepEqual([...INTERPRETED.difference(new Set(TABLE.map(([subject]) => subject.split(" ")[0])))], []);
});
