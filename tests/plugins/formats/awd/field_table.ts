// Every block and field of the June 2013 draft, as small files in which one value at a time can be changed.
import { deflateSync } from "node:zlib";
import { encodePng } from "../../../../core/image/png_encode.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import * as draft from "./draft.ts";
import {
  at,
  attribute,
  block,
  type Bytes,
  f32,
  file,
  NONE,
  props,
  sized,
  str,
  stream,
  text,
  u16,
  u32,
} from "./draft.ts";

export interface Remarks {
  /** Why changing the field changes nothing. */
  idle?: string;
  /** The format that shows it, where glTF has no such term. */
  to?: string;
  /** It frames other fields, so that changing it alone may break the file. */
  frames?: boolean;
}

/** Gives a field's usual value, or its other one while that field is being tried. */
export type Field = <Value>(name: string, usual: Value, other: Value, remarks?: Remarks) => Value;

const FRAMES = { frames: true };
const LOOKUP = { idle: "a look-up name of a block that is no object of a scene, and that nothing refers to by name" };
const EMPTY = { idle: "the draft defines no property here" };
const UNREAD = { idle: "Away3D does not read it, and it says nothing of how the file looks or moves" };
const FIXED = { idle: "exporters get it wrong, so it is taken from the data, as in Away3D" };

const extras = (field: Field, owner: string, remarks?: Remarks) =>
  field(`${owner} attributes`, NONE, sized(attribute("note", 31, text("x"))), remarks);
const noProperties = (field: Field, owner: string) => field(`${owner} properties`, NONE, props({ 90: 1 }), EMPTY);
const name = (field: Field, owner: string, remarks?: Remarks) => str(field(`${owner} name`, owner, "other", remarks));
const placement = (field: Field, owner: string, parent: number) => [
  u32(field(`${owner} parent`, 0, parent)),
  field(`${owner} matrix`, at(), at(1, 2, 3)),
  name(field, owner),
];

type Row = [key: number, name: string, usual: Bytes, other: Bytes, remarks?: Remarks];
const list = (field: Field, owner: string, rows: Row[]) =>
  props(
    Object.fromEntries(
      rows.map(([key, name, usual, other, remarks]) => [key, field(`${owner} ${name}`, usual, other, remarks)]),
    ),
  );
const float = (key: number, name: string, remarks?: Remarks): Row => [key, name, f32(0.5), f32(0.25), remarks];
const flag = (key: number, name: string, usual = 1, remarks?: Remarks): Row => [key, name, usual, 1 - usual, remarks];
const color = (key: number, name: string, remarks?: Remarks): Row => [key, name, u32(0x808080), u32(0x802010), remarks];
const address = (
  key: number,
  name: string,
  usual: number,
  other: number,
  remarks?: Remarks,
): Row => [key, name, u32(usual), u32(other), remarks];
const pivots = (first: number, remarks?: Remarks) =>
  ["X", "Y", "Z"].map((axis, k) => float(first + k, `pivot${axis}`, remarks));

const PIXEL = await encodePng({ width: 1, height: 1, data: Uint8Array.of(90, 90, 90, 255) });
const picture = (id: number, png = quadrantsPng()) => block(id, 82, [str(`picture${id}`), 1, sized(png), NONE, NONE]);
const cube = (id: number) => block(id, 83, [1, str(`cube${id}`), new Array(6).fill(sized(PIXEL)), NONE, NONE]);
const face = (id: number) => draft.geometry(id, `face${id}`, [[draft.TRIANGLE, draft.UVS]]);
const worn = (material: number) => [face(50), draft.instance(51, 50, { materials: [material] })];
/** A third of a turn about the diagonal, which no pivot survives. */
const TURNED = f32(0, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0);

const SEGMENTS: Row[] = [
  [301, "segmentsW", u16(3), u16(4)],
  [302, "segmentsH", u16(3), u16(5)],
  float(110, "scaleU"),
  float(111, "scaleV"),
];
const SHAPES: [number, string, Row[]][] = [
  [1, "plane", [float(101, "width"), float(102, "height"), flag(701, "yUp"), flag(702, "doubleSided")]],
  [2, "cube", [
    float(101, "width"),
    float(102, "height"),
    float(103, "depth"),
    [303, "segmentsD", u16(1), u16(2)],
    flag(701, "tile6"),
  ]],
  [3, "sphere", [float(101, "radius"), flag(701, "yUp")]],
  [4, "cylinder", [
    float(101, "topRadius"),
    float(102, "bottomRadius"),
    float(103, "height"),
    flag(701, "topClosed"),
    flag(702, "bottomClosed"),
    flag(703, "yUp"),
    flag(704, "surfaceClosed"),
  ]],
  [5, "cone", [float(101, "radius"), float(102, "height"), flag(701, "closed"), flag(702, "yUp")]],
  [6, "capsule", [float(101, "radius"), float(102, "height"), flag(701, "yUp")]],
  [7, "torus", [float(101, "radius"), float(102, "tubeRadius"), flag(701, "yUp")]],
];

// Blocks 1 and 2 are pictures, 3 and 4 cubes, 5 and 6 projectors, 7 and 8 lights, and 9 and 10 shadow methods.
const [TEXTURE, CUBE] = [address(1, "texture", 1, 2), address(1, "cubeTexture", 3, 4)];
const MODE: Row = [401, "blendMode", 10, 1];
const SHADOW = [float(101, "alpha"), float(102, "epsilon")];
const SAMPLED: Row[] = [...SHADOW, float(103, "range"), [201, "samples", u32(5), u32(6)]];
const METHODS: [number, Row[]][] = [
  [1, [CUBE]],
  [51, []],
  [52, [TEXTURE]],
  [53, [float(101, "wrap")]],
  [54, [TEXTURE, MODE]],
  [55, [float(101, "smoothness"), [401, "levels", 3, 4]]],
  [56, [float(101, "scattering"), float(102, "translucency"), color(601, "color")]],
  [101, []],
  [102, []],
  [103, [float(101, "cutOff"), float(102, "smoothness")]],
  [104, [float(101, "power"), float(102, "reflectance"), flag(701, "basedOnSurface")]],
  [151, [float(101, "width"), float(102, "height"), float(103, "depth")]],
  [152, [TEXTURE]],
  [401, [[801, "matrix", f32(...new Array(20).fill(0)), f32(...new Array(19).fill(0), 1)]]],
  [402, [float(101, "alpha"), float(102, "red"), float(103, "green"), float(104, "blue"), color(601, "offset")]],
  [403, [CUBE, address(2, "mask", 1, 2), float(101, "alpha")]],
  [404, [TEXTURE, MODE]],
  [405, [address(1, "projector", 5, 6), MODE]],
  [406, [float(101, "strength"), float(102, "power"), color(601, "color")]],
  [407, [TEXTURE, flag(701, "secondaryUv", 0)]],
  [408, [CUBE, float(101, "index"), float(102, "red"), float(103, "green"), float(104, "blue"), float(105, "alpha")]],
  [409, [float(101, "size"), color(601, "color"), flag(701, "innerLines"), flag(702, "dedicatedMesh")]],
  [410, [CUBE, float(101, "alpha")]],
  [411, [float(101, "min"), float(102, "max"), color(601, "color")]],
  [1001, [address(1, "base", 9, 10)]],
  [1002, [address(1, "base", 9, 10)]],
  [1101, SHADOW],
  [1102, SAMPLED],
  [1103, SAMPLED],
  [1104, SHADOW],
];

function methodFile(field: Field, type: number, rows: Row[]) {
  const owner = `method ${type}`;
  const method = [u16(field(`${owner} type`, type, type + 40)), list(field, owner, rows), NONE];
  const isShadow = type > 1000;
  const refersTo = (what: string) => rows.some((row) => row[1] === what);
  return file([
    [picture(1, PIXEL), picture(2)],
    refersTo("cubeTexture") ? [cube(3), cube(4)] : [],
    refersTo("projector")
      ? [5, 6].map((id) => block(id, 43, [NONE, at(), str(`beam${id}`), u32(1), f32(1, 45), NONE, NONE]))
      : [],
    isShadow
      ? [draft.light(7, 2), [9, 10].map((id) => block(id, 92, [str(""), u32(7), draft.method(1092 + id), NONE]))]
      : [],
    type > 400 ? block(11, isShadow ? 92 : 91, [str("shared"), isShadow ? u32(7) : [], method, NONE]) : [],
    draft.material(12, 1, type === 151 ? { 3: u32(2) } : {}, [
      type > 400 ? draft.method(isShadow ? 998 : 999, { 1: u32(11) }) : method,
    ]),
    worn(12),
  ]);
}

function vertexFile(field: Field, type: 111 | 112) {
  const owner = type === 111 ? "mesh pose" : "vertex clip";
  const isPartial = type === 112;
  const frame = (first: boolean) => [
    u16(first && type === 112 ? field(`${owner} duration`, 100, 200) : 100),
    sized(f32(first ? field(`${owner} positions`, 0, 3) : 2, 1, 2, 1, 0, 2), isPartial ? [] : f32(0, 0, 2)),
  ];
  const layout: Row[] = isPartial ? [[5, "parsingStyle", u16(1), u16(0)], [6, "vertOffset", u32(1), u32(2)]] : [];
  return file([
    [face(1), face(2), draft.instance(3, 1), draft.instance(4, 2)],
    block(5, type, [
      name(field, owner),
      u32(field(`${owner} target`, 1, 2)),
      type === 112 ? u16(field(`${owner} frames`, 2, 1, FRAMES)) : [],
      u16(field(`${owner} sub-geometries`, 1, 2, FRAMES), field(`${owner} streams`, 1, 2, FRAMES)),
      u16(field(`${owner} stream type`, 1, 4)),
      list(field, owner, [
        flag(1, "loop"),
        flag(2, "stitch", 0),
        flag(3, "useTranslation", 0),
        flag(4, "absolutePositions"),
        ...layout,
        flag(7, "parsingStyleFrame", 0, FRAMES),
      ]),
      type === 112 ? [frame(true), frame(false)] : frame(true),
      extras(field, owner),
    ]),
  ]);
}

export const FILES: ((field: Field) => Uint8Array)[] = [
  (field) => {
    const data = draft.join(NONE, at(), str("box"), NONE, NONE);
    const body = draft.join(
      u32(field("block id", 1, 2)),
      field("block namespace", 0, 1),
      field("block type", 22, 21),
      field("block precision flags", 0, 7, { idle: "no exporter or reader switched on precision by block" }) |
        field("block compression flag", 8, 0, FRAMES) | field("block LZMA flag", 0, 16, FRAMES),
      u32(field("block size", 0, 1, FRAMES) + deflateSync(data).length),
      deflateSync(data),
      draft.container(3, "child", 1, TURNED, props({ 1: f32(1) })),
      draft.geometry(4, "face", [draft.TRIANGLE]),
      draft.instance(5, 4),
    );
    const flags = field("streaming flag", 0, 1, { idle: "it says only how the file is delivered" }) |
      field("matrix precision", 0, 2, FRAMES) | field("geometry precision", 0, 4, FRAMES) |
      field("property precision", 0, 8, { idle: "a property's length gives its precision, and is more often right" }) |
      field("precision by block", 0, 16, { idle: "no exporter or reader switched it on" }) |
      field("unused flags", 0, 0xffe0, { idle: "reserved" });
    return draft.join(
      text(field("magic", "AWD", "AWE", FRAMES)),
      field("major version", 2, 3, FRAMES),
      field("minor version", 1, 0),
      u16(flags),
      field("compression", 0, 1, FRAMES),
      u32(body.length + field("body length", 0, 1, FRAMES)),
      body,
    );
  },
  (field) => {
    const maker = { idle: "it names the program that wrote the source, and each output names meshkiln in its place" };
    const texts = ["encoder", "encoder version", "generator", "generator version"];
    return file([
      block(
        0,
        255,
        list(field, "metadata", [
          [1, "timestamp", u32(1), u32(2), { idle: "outputs carry no time, so that builds repeat" }],
          ...texts.map((what, k): Row => [2 + k, what, text("a"), text("b"), maker]),
        ]),
      ),
      block(1, 254, [field("namespace handle", 1, 2), str(field("namespace name", "urn:a", "urn:b"))]),
      block(2, 21, [
        u32(field("scene parent", 0, 1, { idle: "the draft says to ignore it" })),
        field("scene matrix", at(), at(1)),
        name(field, "scene"),
        noProperties(field, "scene"),
        extras(field, "scene"),
      ]),
      draft.container(
        3,
        "box",
        0,
        at(),
        NONE,
        sized(attribute(
          field("attribute name", "hp", "mp"),
          field("attribute type", 3, 6),
          u32(field("attribute value", -1, -2)),
          field("attribute namespace", 1, 0),
        )),
      ),
    ]);
  },
  (field) => {
    const streams = [
      stream(1, field("stream data type", 7, 11, FIXED), f32(field("positions", 0, -1), 0, 1, 0, 1, 1, 1, 0, 1)),
      stream(2, 5, field("indices", u16(0, 1, 2), u16(0, 2, 1))),
      stream(field("stream type", 3, 30), 7, f32(field("UVs", 0, 0.5), 1, 0, 0, 1, 1)),
      stream(3, 7, f32(field("second UVs", 0, 0.5), 1, 0, 0, 1, 1)),
      stream(4, 7, f32(0, 0, field("normals", -1, 1), 0, 0, -1, 0, 0, -1)),
      [5, 7, u32(field("stream length", 36, 40, FRAMES)), f32(field("tangents", 1, -1), 0, 0, 1, 0, 0, 1, 0, 0)],
    ];
    const part = draft.join(NONE, streams);
    return file([
      block(1, 1, [
        name(field, "geometry"),
        u16(field("sub-geometries", 1, 0, FRAMES)),
        list(field, "geometry", [float(1, "scaleU"), float(2, "scaleV")]),
        [u32(field("sub-geometry length", part.length, 20, FRAMES)), part, extras(field, "sub-geometry")],
        extras(field, "geometry"),
      ]),
      draft.instance(2, 1),
      block(3, 1, [
        str("scaled"),
        u16(1),
        NONE,
        sized(list(field, "sub-geometry", [float(1, "scaleU"), float(2, "scaleV")]), draft.TRIANGLE, draft.UVS),
        NONE,
        NONE,
      ]),
    ]);
  },
  ...SHAPES.map(([type, shape, rows]) => (field: Field) =>
    file([
      block(1, 11, [
        name(field, shape),
        field(`${shape} type`, type, type % 7 + 1),
        list(field, shape, [...rows, ...SEGMENTS]),
        extras(field, shape),
      ]),
      draft.instance(2, 1),
    ])
  ),
  (field) =>
    file([
      [draft.container(1, "holder"), face(2), face(3), draft.material(4, 1), draft.material(5, 1, { 1: u32(0) })],
      block(6, 22, [placement(field, "container", 1), NONE, extras(field, "container")]),
      draft.container(7, "pivoted", 0, TURNED, list(field, "container", [...pivots(1), flag(4, "visibility")])),
      block(8, 23, [
        placement(field, "instance", 1),
        u32(field("instance geometry", 2, 3)),
        field("instance material count", [u16(1), u32(field("instance material", 4, 5))], [u16(0)]),
        list(field, "instance", [flag(4, "visibility"), flag(5, "castShadows")]),
        extras(field, "instance"),
      ]),
      block(9, 23, [NONE, TURNED, str("pivoted"), u32(2), u16(0), list(field, "instance", pivots(1)), NONE]),
    ]),
  (field) =>
    file([
      draft.container(1, "holder"),
      block(2, 41, [
        placement(field, "light", 1),
        field("light type", 1, 2),
        list(field, "light", [
          float(1, "radius"),
          [2, "falloff", f32(3), f32(4)],
          color(3, "color"),
          float(4, "specular"),
          float(5, "diffuse"),
          color(7, "ambientColor"),
          float(8, "ambient"),
          [9, "shadowMapper", 2, 3],
          [10, "depthMapSize", 1, 2],
          float(11, "coverageRatio"),
          [12, "cascades", u16(3), u16(2)],
          ...pivots(24, UNREAD),
        ]),
        extras(field, "light"),
      ]),
      block(3, 41, [
        NONE,
        at(),
        str("sun"),
        2,
        list(field, "light", [float(21, "x"), float(22, "y"), float(23, "z")]),
        NONE,
      ]),
      block(4, 51, [
        name(field, "picker", LOOKUP),
        field("picker count", [u16(1), u32(field("picker light", 2, 3))], [u16(2), u32(2, 3)]),
        extras(field, "picker"),
      ]),
      draft.material(5, 1, { 22: u32(field("material lightPicker", 4, 0)) }),
      worn(5),
    ]),
  (field) => {
    const camera = (id: number, lens: number, rows: Row[]) =>
      block(id, 42, [NONE, at(), str("lens"), 0, u16(1, lens), list(field, "lens", rows), NONE, NONE]);
    const window = ["minX", "maxX", "minY", "maxY"].map((side, k): Row => [101 + k, side, f32(k), f32(k - 0.5)]);
    return file([
      draft.container(1, "holder"),
      block(2, 42, [
        placement(field, "camera", 1),
        field("camera active", 0, 1, { idle: "the draft marks it as not used, and Away3D ignores it" }),
        u16(
          field("camera lens count", 1, 2, { idle: "reserved: there is always one" }),
          field("lens type", 5001, 5002),
        ),
        list(field, "lens", [float(101, "fov")]),
        list(field, "camera", [flag(4, "visibility"), float(101, "near"), [102, "far", f32(9), f32(8)]]),
        extras(field, "camera"),
      ]),
      [camera(3, 5002, [float(101, "height")]), camera(4, 5003, window)],
      block(5, 42, [NONE, TURNED, str("pivoted"), 0, u16(1, 5001), NONE, list(field, "camera", pivots(1)), NONE]),
    ]);
  },
  (field) =>
    file([
      [
        draft.container(1, "holder"),
        picture(2),
        picture(3, PIXEL),
        draft.light(4, 1),
        draft.light(5, 2),
        draft.container(6, "shelf"),
      ],
      block(7, 43, [
        placement(field, "projector", 1),
        u32(field("projector texture", 2, 3)),
        f32(field("projector aspect", 1, 2), field("projector fov", 45, 30)),
        list(field, "projector", [flag(4, "visibility")]),
        extras(field, "projector"),
      ]),
      block(8, 253, [
        field("command hasSceneHeader", 1, 0, { idle: "the header is there whatever this says, as Away3D reads it" }),
        placement(field, "command", 6),
        u16(field("command count", 1, 0, FRAMES), field("command type", 2, 1)),
        list(field, "command", [address(1, "target", 4, 5), address(2, "parentObject", 1, 6)]),
        list(field, "command", [flag(4, "visibility")]),
        extras(field, "command"),
      ]),
    ]),
  (field) => {
    const phong = { to: "opengex" };
    const own = [color(1, "color"), float(10, "alpha"), [9, "blendMode", 0, 1] as Row];
    return file([
      [picture(1), picture(2, PIXEL)],
      block(3, 81, [
        name(field, "material"),
        field("material type", 1, 2),
        0,
        list(field, "material", own),
        extras(field, "material"),
      ]),
      block(4, 81, [
        str("textured"),
        2,
        field("material method count", 0, 1, FRAMES),
        list(field, "material", [
          address(2, "texture", 1, 2),
          address(3, "normalTexture", 0, 1),
          [4, "spezialID", 0, 2],
          flag(5, "smooth"),
          flag(6, "mipmap"),
          flag(7, "bothSides", 0),
          flag(8, "premultiplied", 0),
          flag(11, "alphaBlending", 0),
          float(12, "alphaThreshold"),
          flag(13, "repeat"),
          float(14, "diffuseLevel", { idle: "the draft keeps it for later versions" }),
          float(15, "ambientLevel", { to: "pod" }),
          color(16, "ambientColor", { to: "pod" }),
          address(17, "ambientTexture", 0, 2),
          float(18, "specularLevel", phong),
          [19, "gloss", f32(50), f32(5)],
          color(20, "specularColor", phong),
          address(21, "specularTexture", 0, 2),
        ]),
        NONE,
      ]),
      [worn(3), draft.instance(52, 50, { materials: [4] })],
    ]);
  },
  (field) =>
    file([
      block(1, 82, [
        name(field, "texture"),
        field("texture embedded", 1, 0),
        sized(field("texture data", PIXEL, quadrantsPng())),
        noProperties(field, "texture"),
        extras(field, "texture"),
      ]),
      block(2, 83, [
        field("cube texture embedded", 1, 0),
        name(field, "cube texture"),
        [0, 1, 2, 3, 4, 5].map((side) => sized(field(`cube texture face ${side}`, PIXEL, quadrantsPng()))),
        noProperties(field, "cube texture"),
        extras(field, "cube texture"),
      ]),
      cube(3),
      block(4, 31, [
        name(field, "skybox"),
        u32(field("skybox cube", 2, 3)),
        noProperties(field, "skybox"),
        extras(field, "skybox"),
      ]),
    ]),
  (field) =>
    file([
      [draft.light(1, 2), draft.light(2, 2)],
      block(3, 91, [
        name(field, "shared method", LOOKUP),
        [u16(411), NONE, extras(field, "method")],
        extras(field, "shared method"),
      ]),
      block(4, 92, [
        name(field, "shadow method", LOOKUP),
        u32(field("shadow method light", 1, 2)),
        draft.method(1104),
        extras(field, "shadow method"),
      ]),
      draft.material(5, 1, {}, [
        draft.method(999, { 1: u32(field("effect link", 3, 0)) }),
        draft.method(998, { 1: u32(field("shadow link", 4, 0)) }),
      ]),
      worn(5),
    ]),
  ...METHODS.map(([type, rows]) => (field: Field) => methodFile(field, type, rows)),
  (field) => {
    const joints = stream(6, 5, u16(0, 1, 0, field("joint indices", 1, 0), 1, 0));
    const weights = stream(7, 7, f32(field("joint weights", 0.5, 0.75), 0.5, 0.5, 0.5, 1, 0));
    const player = { idle: "Away3D ignores it, and the application chooses what plays" };
    return file([
      [
        draft.geometry(1, "arm", [[draft.TRIANGLE, joints, weights]]),
        draft.instance(2, 1),
        draft.instance(3, 1, { matrix: at(5) }),
      ],
      block(4, 101, [
        name(field, "skeleton"),
        u16(field("skeleton joints", 2, 1, FRAMES)),
        noProperties(field, "skeleton"),
        [u16(1, 0), str("root"), at(), NONE, NONE],
        u16(field("joint id", 2, 7, FIXED), field("joint parent", 1, 0)),
        [
          name(field, "joint"),
          field("joint matrix", at(), at(1)),
          noProperties(field, "joint"),
          extras(field, "joint"),
        ],
        extras(field, "skeleton"),
      ]),
      draft.skeleton(5),
      block(6, 102, [
        name(field, "pose", LOOKUP),
        u16(field("pose joints", 2, 1, FRAMES)),
        noProperties(field, "pose"),
        [1, at(), field("pose hasTransform", [1, field("pose matrix", at(0, 2), at(0, 3))], [0])],
        extras(field, "pose"),
      ]),
      draft.pose(7, at(), at(0, 1)),
      block(8, 103, [
        name(field, "skeleton clip"),
        u16(field("skeleton clip frames", 2, 1, FRAMES)),
        noProperties(field, "skeleton clip"),
        [u32(6), u16(field("frame duration", 100, 50)), u32(field("frame pose", 7, 6)), u16(100)],
        extras(field, "skeleton clip"),
      ]),
      draft.skeletonClip(9, "second", [7, 100], [6, 100]),
      block(10, 113, [
        name(field, "set", LOOKUP),
        u16(field("set count", 1, 0, FRAMES)),
        list(field, "set", [[1, "jointsPerVertex", u16(2), u16(3), FIXED]]),
        u32(field("set clip", 8, 9)),
        extras(field, "set"),
      ]),
      draft.clipSet(11, 9),
      block(12, 122, [
        name(field, "animator", LOOKUP),
        u16(field("animator type", 1, 4)),
        list(field, "animator", [address(1, "skeleton", 4, 5), flag(701, "condensedIndices", 0, UNREAD)]),
        u32(field("animator set", 10, 11)),
        field("animator target count", [u16(1), u32(field("animator target", 2, 3))], [u16(2), u32(2, 3)]),
        [u16(field("animator active", 0, 1, player)), field("animator autoPlay", 0, 1, player)],
        noProperties(field, "animator"),
        extras(field, "animator"),
      ]),
    ]);
  },
  (field) => vertexFile(field, 111),
  (field) => vertexFile(field, 112),
  (field) =>
    file([
      [picture(1), draft.material(2, 2, { 2: u32(1) }), worn(2)],
      block(52, 121, [
        name(field, "UV clip"),
        u16(field("UV clip frames", 2, 1, FRAMES)),
        noProperties(field, "UV clip"),
        f32(...[0.8, 0.6, -0.6, 0.8, 0, 0].map((value, k) => field(`UV frame matrix ${k}`, value, value + 0.5))),
        [u16(field("UV frame duration", 100, 50)), f32(1, 0, 0, 1, 1, 0), u16(0)],
        extras(field, "UV clip"),
      ]),
      [draft.clipSet(53, 52), draft.uvAnimator(54, 53, [51])],
    ]),
];
