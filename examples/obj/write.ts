import {
  CORNERS,
  float32Of,
  linearToSrgb,
  materialsOf,
  nodesOf,
  type Primitive,
  type Scene,
  vertexCount,
  type WriteContext,
} from "@meshkiln/meshkiln/plugin";
import { mtlText } from "./mtl.ts";
import { oneLine } from "./statements.ts";

const KEYWORDS = { points: "p", lines: "l", triangles: "f" };

/** How many positions, UVs and normals have been written. */
type Written = [number, number, number];

const encode = (lines: string[]): Uint8Array => new TextEncoder().encode(`${lines.join("\n")}\n`);

/** The fewest digits that give the same float32 back. */
const spell = (value: number): number =>
  [6, 7, 8].map((digits) => Number(value.toPrecision(digits))).find((short) =>
    Math.fround(short) === Math.fround(value)
  ) ??
    Number(value.toPrecision(9));

export function* writeObj(scene: Scene, context: WriteContext): Generator<Uint8Array> {
  const materials = materialsOf(scene);
  if (materials.length) {
    yield encode([`mtllib ${context.writeBeside(`${context.stem}.mtl`, encode([mtlText(materials, context)]))}`]);
  }
  const written: Written = [0, 0, 0];
  for (const { name, mesh } of nodesOf(scene)) {
    if (!mesh) continue;
    yield encode([`o ${oneLine(name || mesh.name)}`]);
    for (const primitive of mesh.primitives) {
      // Naming a material that does not exist is the only way back to none.
      if (materials.length) {
        yield encode([`usemtl ${primitive.material ? oneLine(primitive.material.name) : "(null)"}`]);
      }
      yield encode([...vertexLines(primitive), ...elementLines(primitive, written)]);
      const { position, uv0, normal } = primitive.attributes;
      [position, uv0, normal].forEach((stream, field) => written[field] += stream ? vertexCount(primitive) : 0);
    }
  }
}

function* vertexLines(primitive: Primitive): Generator<string> {
  const { position, color0, uv0, normal } = primitive.attributes;
  const [positions, colors, uvs, normals] = [position, color0, uv0, normal].map((stream) =>
    stream && float32Of(stream)
  );
  const triple = (values: Float32Array, at: number): number[] => [values[at], values[at + 1], values[at + 2]];
  for (let vertex = 0; vertex < vertexCount(primitive); vertex++) {
    const color = colors ? triple(colors, vertex * color0!.size).map(linearToSrgb) : [];
    yield `v ${[...triple(positions!, vertex * 3), ...color].map(spell).join(" ")}`;
    if (uvs) yield `vt ${spell(uvs[vertex * 2])} ${spell(1 - uvs[vertex * 2 + 1])}`;
    if (normals) yield `vn ${triple(normals, vertex * 3).map(spell).join(" ")}`;
  }
}

function* elementLines(
  { mode, indices, polygons, attributes: { uv0, normal } }: Primitive,
  written: Written,
): Generator<string> {
  const present = [true, uv0 && mode !== "points", normal && mode === "triangles"];
  const corner = (vertex: number): string =>
    written.map((before, field) => present[field] ? before + vertex + 1 : "").join("/").replace(/\/+$/, "");
  const { corners, sizes } = polygons?.triangles === indices ? polygons : { corners: indices, sizes: undefined };
  for (let face = 0, at = 0; at < corners.length; face++) {
    yield `${KEYWORDS[mode]} ${
      Array.from(corners.subarray(at, at += sizes?.[face] ?? CORNERS[mode]), corner).join(" ")
    }`;
  }
}
