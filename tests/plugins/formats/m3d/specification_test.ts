// Nothing is dropped in silence: each field of the specification is changed alone, and the GLB or a diagnostic must
// change with it. Fields without a meaning are listed with the reason, and must change nothing.
import assert from "node:assert/strict";
import { encode } from "fast-png";
import { MeshkilnError } from "../../../../core/mod.ts";
import { COMMANDS, PROPERTY } from "../../../../plugins/formats/m3d/file/tables.ts";
import { readBytes, writeBytes } from "../../../support/jobs.ts";
import { ascii, bytesOf, chunk, f32, head, payload, u16, u32 } from "./fixtures.ts";

const INFORMATIONAL = "the specification calls every model but 0 informational";
const CARRIED = "it is only carried along, and a warning already names the loss of the whole";
const MEANINGLESS: Record<string, string> = {
  "VRTS w of a position": "only the control points of shapes have weights",
  "MESH reserved bit": "it is reserved",
  "VOXD cleared cell": "it differs from an unset one only when loaded into a world",
  "MTRL il other than 0": INFORMATIONAL,
  "MTRL Ka":
    "glTF lights a surface by its base colour alone, and a note already says that Phong terms are approximated",
  "PRVW image": CARRIED,
  "private chunk's bytes": CARRIED,
  "VOXT item count": CARRIED,
  "VOXT item name": CARRIED,
  "SHPE scrv": "it asks for triangle edges along a curve, and the surface stays the same",
  "SHPE conn": "it says that two surfaces meet, and they stay the same",
};

const picture = (...rgba: number[]) => encode({ width: 1, height: 1, data: Uint8Array.from(rgba) });
const FILES = new Map([["p.png", picture(90, 128, 250, 255)], ["q.png", picture(160, 100, 240, 255)]]);

async function outcomeOf(file: Uint8Array | string) {
  const { scene, diagnostics } = await readBytes(file, FILES, { from: "m3d:segments=4,labels=true" });
  const written = await writeBytes(scene, "glb");
  return written.bytes.toBase64() + [...diagnostics, ...written.diagnostics].map(({ message }) => message).join();
}

/** Gives `usual`, or `changed` when it is this field's turn. */
type Field = <Value>(name: string, usual: Value, changed: Value) => Value;

/** Changes each field that `build` mentions in turn. */
async function walk(build: (field: Field) => Uint8Array | string) {
  const names = new Set<string>();
  const usual = await outcomeOf(build((name, value) => (names.add(name), value)));
  assert.ok(names.size > 0);
  const wrong: string[] = [];
  for (const turn of names) {
    const outcome = await outcomeOf(build((name, value, changed) => name === turn ? changed : value)).catch((error) => {
      if (!(error instanceof MeshkilnError && turn.includes("(refused)"))) throw new Error(turn, { cause: error });
    });
    if ((outcome === usual) !== turn in MEANINGLESS) wrong.push(turn);
  }
  assert.deepEqual(wrong, []);
}

/** A binary file whose strings are the header's four and then the letters from "a" to "z". */
function file(field: Field | undefined, types: Record<string, number>, ...chunks: Uint8Array[]) {
  const texts = ["name", "licence", "author", "comment"].map((name) => field?.(`HEAD ${name}`, "x", "y") ?? "x");
  const strings = [...texts, ..."abcdefghijklmnopqrstuvwxyz", ""].join("\0");
  return chunk("3DMO", payload(head({ ci: 2, ...types }, strings, field?.("HEAD scale", 1, 2)), ...chunks));
}
const text = (letter: string) => 8 + 2 * (letter.charCodeAt(0) - 97);
const named = (field: Field, name: string, usual = "a", changed = "z") => text(field(name, usual, changed));
const RED = 0xff0000ff, GREY = 0xff808080;
const CORNERS = [[0, 0, 0, 1], [1, 0, 0, 1], [0, 1, 0, 1], [1, 1, 0.5, 1], [0, 0, 1, 1], [0, 0.6, 0.8, 1], [
  0,
  0,
  0.6,
  0.8,
]];
const VERTICES = chunk("VRTS", ...CORNERS.flatMap((xyzw) => [f32(...xyzw), u32(0)]));
const TRIANGLE = chunk("MESH", 0x30, 0, 1, 2);

Deno.test("m3d: every field of the header, the tables and the mesh has an effect", () =>
  walk((field) =>
    file(
      field,
      { ci: 0, ti: 0 },
      chunk("CMAP", u32(field("CMAP colour", RED, 0xff00ff00), GREY)),
      chunk("TMAP", f32(field("TMAP u", 0, 0.5), field("TMAP v", 0, 0.5), 1, 1)),
      chunk(
        "VRTS",
        f32(...["x", "y", "z"].map((axis) => field(`VRTS ${axis}`, 0, -1)), field("VRTS w of a position", 1, 2)),
        field("VRTS colour", 0, 1),
        ...CORNERS.slice(1).flatMap((xyzw) => [f32(...xyzw), 1]),
      ),
      chunk("MTRL", named(field, "MTRL name", "m"), 0, 0),
      chunk(
        "MESH",
        [0x37 | field("MESH reserved bit", 0, 8), 0, field("MESH UV", 0, 1), field("MESH normal", 4, 5), 0],
        [field("MESH vertex", 1, 3), 1, 4, 1, 2, 0, 4, field("MESH maximum", 3, 4)],
        [1, named(field, "MESH parameter"), 0x34, 0, 0, 1, 3, 2, 2],
        [0, named(field, "MESH material", "m"), ...field("MESH sides", [0x30, 0, 1, 2], [0x40, 0, 1, 3, 2])],
      ),
    )
  ));

Deno.test("m3d: every type in the header has an effect", () =>
  walk((field) => {
    const usual = { vc: 2, vi: 0, si: 0, ci: 2, ti: 0, bi: 0, nb: 0, sk: 0, fc: 0, hi: 0, fi: 0, vd: 0, vp: 0 };
    const types = Object.entries(usual).map(([name, code]) => [name, field(`HEAD ${name}_t (refused)`, code, 1)]);
    return file(
      undefined,
      Object.fromEntries(types),
      chunk("TMAP", f32(0, 0, 1, 1)),
      chunk("VRTS", ...CORNERS.flatMap((xyzw) => [f32(...xyzw), u32(RED), 0])),
      chunk("BONE", 1, 1, [255, text("a"), 0, 0], 0),
      chunk("MESH", 0x31, 0, 0, 1, 1, 2, 1),
      chunk("VOXT", u32(RED), 0, 0, 0, 0, 255),
      chunk("VOXD", 0, [0, 0, 0], [2, 1, 1], 0, 0, [1, 0, 0]),
      chunk("SHPE", 0, 255, [2, 0]),
      chunk("SHPE", 0, 255, [1, 0, 4, 0]),
      chunk("ACTN", 0, u16(1), u32(9), u32(0), 1, [0, 1, 0]),
    );
  }));

Deno.test("m3d: every field of bones, skins and actions has an effect", () =>
  walk((field) =>
    file(
      undefined,
      { bi: 0, sk: 0, nb: 1, fc: 0 },
      chunk("VRTS", ...CORNERS.flatMap((xyzw, at) => [f32(...xyzw), u32(0), at ? 0 : field("VRTS skin", 0, 1)])),
      chunk(
        "BONE",
        [field("BONE count (refused)", 2, 3), field("BONE skin count", 2, 0), 255, text("r"), 1, 0],
        [
          field("BONE parent", 0, 255),
          named(field, "BONE name"),
          field("BONE position", 1, 2),
          field("BONE orientation", 0, 6),
        ],
        [field("BONE weight", 100, 50), 155, field("BONE skin's bone", 0, 1), 1, 255, 0, 1],
      ),
      TRIANGLE,
      chunk(
        "ACTN",
        named(field, "ACTN name"),
        u16(field("ACTN frame count", 1, 0)),
        u32(field("ACTN duration", 500, 900), field("ACTN time", 100, 200)),
        [
          field("ACTN transform count", 1, 0),
          field("ACTN bone", 1, 0),
          field("ACTN position", 2, 3),
          field("ACTN orientation", 6, 0),
        ],
      ),
    )
  ));

Deno.test("m3d: every material property has an effect, in both variants", async () => {
  const colors = ["Kd", "Ka", "Ks", "Ke", "Tf"];
  // A strength needs a map, and a highlight both a colour and an exponent.
  const companions: Record<string, [ArrayLike<number>, string]> = {
    Km: [[134, text("p")], "|bump p"],
    Ks: [bytesOf(3, f32(50)), "|Ns 50"],
    Ns: [bytesOf(2, u32(GREY)), "|Ks #ff808080"],
    map_Ns: [bytesOf(2, u32(GREY), 3, f32(50)), "|Ks #ff808080|Ns 50"],
  };
  const wearing = (...properties: Parameters<typeof bytesOf>) =>
    file(
      undefined,
      { ti: 0 },
      chunk("TMAP", f32(0, 0)),
      VERTICES,
      chunk("MTRL", text("m"), ...properties),
      chunk("MESH", 0, text("m"), 0x31, 0, 0, 1, 0, 2, 0),
    );
  for (const [keyword, id] of Object.entries(PROPERTY)) {
    const [needed, row] = companions[keyword] ?? [[], ""];
    const [usual, changed] = id > 127
      ? ["p", "q"]
      : colors.includes(keyword)
      ? [GREY, 0xff000020]
      : keyword === "il"
      ? [1, 0]
      : keyword === "Ni"
      ? [1.25, 2]
      : [0.25, 0.75];
    const stored = (value: string | number) =>
      typeof value === "string"
        ? text(value)
        : colors.includes(keyword)
        ? u32(value)
        : keyword === "il"
        ? value
        : f32(value);
    const spelt = (value: string | number) => colors.includes(keyword) ? `#${value.toString(16)}` : value;
    await walk((field) => wearing(needed, id, stored(field(`MTRL ${keyword}`, usual, changed))));
    await walk((field) =>
      ascii(
        "Textmap|0 0",
        "Vertex|0 0 0|1 0 0|0 1 0",
        `Material m${row}|${keyword} ${spelt(field(`MTRL ${keyword}`, usual, changed))}`,
        "Mesh|use m|0/0 1/0 2/0",
      )
    );
  }
  await walk((field) => wearing(8, field("MTRL il other than 0", 1, 2)));
});

Deno.test("m3d: every field of voxels has an effect", async () => {
  const voxels = (field: Field, items: Parameters<typeof bytesOf>) =>
    file(
      undefined,
      { vd: 0, vp: 0, bi: 0, sk: 0 },
      chunk("VRTS", f32(0, 0, 0, 1), u32(0), 255),
      chunk("BONE", 1, 1, [255, 0, 0, 0], 0),
      chunk(
        "VOXT",
        u32(field("VOXT colour", RED, GREY)),
        [
          field("VOXT name", 0, text("a")),
          field("VOXT rotation", 0, 1) | field("VOXT high bit of the shape", 0, 0x40),
          field("VOXT shape", 0, 4),
        ],
        [items.length ? 1 : field("VOXT item list", 0, 1), field("VOXT skin", 255, 0)],
        ...items.length ? items : field("VOXT item list", [], [u16(1), text("i")]),
        u32(GREY),
        [0, 0, 0, 0, 255],
      ),
      chunk(
        "VOXD",
        named(field, "VOXD name"),
        ["x", "y", "z"].map((axis) => field(`VOXD position ${axis}`, 0, 1)),
        ["x", "y", "z"].map((axis) => field(`VOXD size ${axis}`, 2, 1)),
        [field("VOXD uncertainty", 0, 9), field("VOXD group", 0, 1)],
        [field("VOXD run", 0x85, 0x83), 0, 1, field("VOXD cell", 0, 1), field("VOXD cleared cell", 255, 254)],
      ),
    );
  await walk((field) => voxels(field, []));
  await walk((field) =>
    voxels((_, usual) => usual, [u16(field("VOXT item count", 1, 2)), named(field, "VOXT item name")])
  );
});

Deno.test("m3d: every field of labels, scripts, assets and the container has an effect", async () => {
  await walk((field) =>
    file(
      undefined,
      { ti: 0 },
      VERTICES,
      chunk("MTRL", text("m"), 128, text("t")),
      chunk("PROC", named(field, "PROC script")),
      chunk("MESH", 0, text("m"), 0x30, 0, 1, 2),
      chunk(
        "LBLS",
        named(field, "LBLS group"),
        named(field, "LBLS language"),
        u32(field("LBLS colour", RED, GREY)),
        field("LBLS vertex", 1, 2),
        named(field, "LBLS text"),
      ),
      chunk("ASET", named(field, "ASET name", "t"), FILES.get(field("ASET image", "p.png", "q.png"))!),
      field("private chunk", chunk("mine", field("private chunk's bytes", 1, 2)), bytesOf()),
    )
  );
  await walk((field) => {
    const preview = field("PRVW", chunk("PRVW", FILES.get(field("PRVW image", "p.png", "q.png"))!), bytesOf());
    const body = bytesOf(preview, head({ ci: 2 }), VERTICES, TRIANGLE, field("end mark (refused)", "OMD3", "OMD4"));
    return bytesOf(field("magic (refused)", "3DMO", "3DMX"), u32(body.length + field("size (refused)", 8, 9)), body);
  });
});

/** For each command, a shape in which `usual>changed` stands for each of its arguments. */
const SHEET = "bez 4[ 0 1 2 3 ]", CURVE = "3[ 0 1 2>3 ]", LOOPS = "bez2 4[ 0 1 2 0 ]|bez2 4[ 0 1 3 0 ]";
const SPANS = "bsp1 3[ 0 1 2 ]";
const SHAPES: Record<string, string> = {
  use: `use m>n|${SHEET}`,
  inc: "inc 1>2 0>1 0>6",
  mesh: "mesh 0>1",
  div: `div 1>2|${SHEET}`,
  sub: `sub 1>2 1>2|${SHEET}`,
  len: `len 1>0.25|${SHEET}`,
  dist: "degu 2|dist 0.5>0.001 90>9|bez1 3[ 0 1 2 ]",
  degu: "degu 1>2|bez1 3[ 0 1 2 ]",
  deg: "deg 1>2 1>2|bez 9[ 0 1 2 3 4 5 6 0 1 ]",
  rangeu: `rangeu 0>1|${SPANS}`,
  range: `range 0>1 0>1|${SHEET}`,
  paru: `rangeu 1|paru 5[ 0 0 0.5>0.25 1 1 ]|${SPANS}`,
  parv: `range 1 1|parv 2[ 0 1>2 ]|${SHEET}`,
  trim: `${LOOPS}|trim 1[ 0>1 0>1 ]|${SHEET}`,
  hole: `${LOOPS}|hole 1[ 0>1 0>1 ]|${SHEET}`,
  scrv: `${LOOPS}|scrv 1[ 0>1 0>1 ]|${SHEET}`,
  sp: `sp 1[ 0>5 ]|${SHEET}`,
  bez1: `bez1 ${CURVE}`,
  bsp1: `bsp1 ${CURVE}`,
  bez2: `bez2 ${CURVE}|trim 1[ 0 0 ]|${SHEET}`,
  bsp2: `bsp2 ${CURVE}|trim 1[ 0 0 ]|${SHEET}`,
  ...Object.fromEntries(["bez", "nurbs"].flatMap((kind) => [
    [`${kind}un`, `${kind}un 4[ 0>4 0>1 4>5 1 0 4 2 0 4 3 0 4 ]`],
    [`${kind}u`, `${kind}u 4[ 0>4 0>1 1 0 2 0 3 0 ]`],
    [`${kind}n`, `${kind}n 4[ 0>4 4>5 1 4 2 4 3 4 ]`],
    [kind, `${kind} 4[ 0>4 1 2 3 ]`],
  ])),
  conn: `${LOOPS}|${SHEET}|${SHEET}|conn 2>3 0>1 0>1 3>2 0>1 1>0`,
  line: `line ${CURVE}`,
  polygon: `polygon ${CURVE}`,
  circle: "circle 0>1 0>6 1>2",
  cylinder: "cylinder 0>1 0>6 1>2 2>3 0>6 1>2",
  shpere: "shpere 0>1 1>2",
  torus: "torus 0>1 0>6 1>2 0.5>0.25",
  cone: "cone 0>4 2>3 1>4",
  cube: "cube 0>4 1>4 2>4",
};

Deno.test("m3d: every argument of every shape command has an effect, in both variants", async () => {
  const rows = `Vertex|${CORNERS.map((xyzw) => xyzw.join(" ")).join("|")}`;
  for (const { keyword } of COMMANDS) {
    const commandsFor = (field: Field) =>
      SHAPES[keyword].replace(
        /(\S+)>([^\s|]+)/g,
        (_, usual, changed, at) =>
          field(`SHPE ${keyword}` in MEANINGLESS ? `SHPE ${keyword}` : `SHPE ${keyword} at ${at}`, usual, changed),
      );
    const mesh = keyword === "mesh";
    const others = keyword === "inc" ? ["line 2[ 0 1 ]", "line 2[ 0 2 ]"] : [];
    await walk((field) =>
      ascii(
        "Textmap|0 1|0 0.5",
        rows,
        "Material m|d 1",
        ...mesh ? ["Mesh|0 1 2|1 3 2"] : [],
        ...[commandsFor(field), ...others].map((shape) => `Shape|${shape}`),
      )
    );
    await walk((field) =>
      file(
        undefined,
        { ti: 0, hi: 0, fi: 0 },
        chunk("TMAP", f32(0, 1, 0, 0.5)),
        VERTICES,
        chunk("MTRL", text("m"), 7, f32(1)),
        ...mesh ? [chunk("MESH", 0x30, 0, 1, 2, 0x30, 1, 3, 2)] : [],
        ...[commandsFor(field), ...others].map((shape) => chunk("SHPE", 0, ...shape.split("|").map(assembled))),
      )
    );
  }
  await walk((field) =>
    file(
      undefined,
      { bi: 0 },
      VERTICES,
      chunk("BONE", 1, [255, 0, 0, 0]),
      chunk("SHPE", named(field, "SHPE name"), field("SHPE bone", 255, 0), assembled(SHEET)),
    )
  );
});

/** A command's row as bytes, in a file of floats and one-byte indices. */
function assembled(row: string) {
  const [word, ...fields] = row.replace(/[[\]]/g, "").trim().split(" ");
  const id = COMMANDS.findIndex(({ keyword }) => keyword === word), { repeats, letters } = COMMANDS[id];
  if (word === "use") return bytesOf(id, text(fields[0]));
  const count = repeats ? u32(Number(fields.shift())) : [];
  return bytesOf(
    id,
    count,
    ...fields.map(Number).map((value, at) => {
      const letter = letters[at % letters.length];
      return letter === "C" ? f32(value) : letter === "S" ? u16(value) : value;
    }),
  );
}

Deno.test("m3d: every other field of the ASCII variant has an effect", async () => {
  const samples = [
    [
      "Textmap|0>0.5 0>0.5|1 1",
      "Vertex|0>-1 0>-1 0>-1 1 #ff0000ff>#ff00ff00 0>1|1 0 0 1 0:0.5>0:0.25 1:0.5|0 1 0|1 1 1|0 0 1|0 0 0.6 0.8",
      "Bones|0 0 root|/1>1 0>5 tip>end|1>2 0 other",
      "Mesh body>hull|par wide>tall|0/0/4/3>0/1/4/3 1/1/4>1/1/3 2///3>2///4|use>par|0>3 1 2",
      "Action 500>900 wave>nod|frame 100>200|1>0 2>3 0>5",
      "Labels parts>names|color #ff0000ff>#ff00ff00|lang en_GB>de_DE|1>2 tip>top",
      "Procedural|a.lua>b.lua",
    ],
    [
      "VoxTypes|#ff0000ff>#ff00ff00|#ff808080>#ff808080/1|#ff808080>#ff808080//1|#ff808080 ->stone",
      "Voxel room>hall|uncertain 0>20 0>1|pos 0>1 0>1 0>1|dim 2>3 2>3 2>3|layer|0 0>1|.>0 0",
    ],
    ["Vertex|0 0 0|1 0 0|0 1 0", "Material m>n|map_Kd p", "Mesh|use m|0 1 2", "Assets|p.png>gone/p.txt"],
    [
      "Vertex|0 0 0|1 0 0|0 1 0|2 2 2",
      "Bones|0 0 a",
      "Mesh|0 1 2|0 3 1",
      "Shape s>t|group -1>0|mesh 0 1>2 0>1 0>1 3>1",
    ],
  ];
  for (const [number, blocks] of samples.entries()) {
    const whole = number
      ? ascii(...blocks)
      : ascii(...blocks).replace("1\nsample\nMIT\nnobody\n", "1>2\na>b\nMIT>BSD\nme>you\nold>new");
    await walk((field) =>
      whole.replace(/(\S+)>(\S+)/g, (both, usual, changed, at) => field(`${both} at ${at}`, usual, changed))
    );
  }
});
