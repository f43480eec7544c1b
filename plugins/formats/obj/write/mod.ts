import { countedNames, DistinctNames, flipV } from "../../../../core/internal.ts";
import {
  float32Of,
  type Material,
  materialsOf,
  meshesOf,
  nodesOf,
  type Primitive,
  type Scene,
  valuesOf,
  VERSION,
  vertexCount,
  type WriteContext,
} from "../../../../core/mod.ts";
import { classify } from "../../../edits/equal_vertices.ts";
import { usesByImage } from "../../../edits/texture_uses.ts";
import {
  facesOf,
  fadesByVertex,
  oneLine,
  reportUnusedImages,
  spellNumbers,
  srgbColorsOf,
} from "../../_shared/plain_meshes.ts";
import { TextBuffer } from "../../_shared/text_buffer.ts";
import { ELEMENT_KEYWORDS, NO_MATERIAL } from "../file/tables.ts";
import { mtlText } from "./materials.ts";

/** How many positions, UVs and normals have been written. */
type Written = [number, number, number];

export function* writeObj(scene: Scene, context: WriteContext): Generator<Uint8Array> {
  const out = new TextBuffer();
  const names = distinctNames(materialsOf(scene));
  out.text(`# meshkiln ${VERSION}\n`);
  if (names.size) {
    const library = new TextEncoder().encode(mtlText(names, context));
    // Most readers split this line at spaces.
    out.text(`mtllib ${context.writeBeside(`${context.stem.replace(/[\s#]/g, "_")}.mtl`, library)}\n`);
  }
  reportAlpha(scene, context);
  reportUnusedImages(scene, new Set(usesByImage(scene).keys()), "obj", context);
  const written: Written = [0, 0, 0];
  let worn: Material | undefined;
  for (const [{ mesh }, name] of distinctNames(nodesOf(scene).filter(({ mesh }) => mesh), "object")) {
    out.text(`o ${name}\n`);
    for (const primitive of mesh!.primitives) {
      const { material } = primitive;
      if (material || worn) out.text(`usemtl ${material ? names.get(material) : NO_MATERIAL}\n`);
      worn = material;
      writePrimitive(out, primitive, written);
      yield* out.full.splice(0);
    }
  }
  out.flush();
  yield* out.full;
}

/** Readers join whatever has one name. */
function distinctNames<Named extends { name: string }>(items: Named[], kind: string = "material"): Map<Named, string> {
  const names = new DistinctNames([NO_MATERIAL]);
  return new Map(items.map((item) => [item, names.take(oneLine(item.name) || kind)]));
}

function reportAlpha(scene: Scene, context: WriteContext): void {
  const meshes = meshesOf(scene).filter(({ primitives }) => primitives.some(fadesByVertex));
  if (meshes.length === 0) return;
  const names = countedNames(meshes, "mesh", "meshes");
  context.warn("lost-color", `obj has no alpha in vertex colours, so it fades nothing in ${names}`);
}

function writePrimitive(out: TextBuffer, primitive: Primitive, written: Written): void {
  const { mode, attributes: { position, color0, uv0, normal } } = primitive;
  const count = vertexCount(primitive);
  // Each position stands once, so that modelling programs see faces as joined across UV seams and hard edges.
  const { classOf, firsts } = classify(color0 ? [position, color0] : [position]);
  const [positions, colors] = [valuesOf(position), color0 && srgbColorsOf(primitive)];
  for (const vertex of firsts) {
    out.text("v");
    spellNumbers(out, positions, vertex * 3, 3);
    if (colors) spellNumbers(out, colors, vertex * 4, 3);
    out.text("\n");
  }
  const uvs = uv0 && float32Of(uv0).slice();
  if (uvs) flipV(uvs);
  for (const [keyword, values, size] of [["vt", uvs, 2], ["vn", normal && float32Of(normal), 3]] as const) {
    for (let vertex = 0; values && vertex < count; vertex++) {
      out.text(keyword);
      spellNumbers(out, values, vertex * size, size);
      out.text("\n");
    }
  }

  const { corners, sizes } = facesOf(primitive);
  for (let face = 0, at = 0; face < sizes.length; face++) {
    out.text(ELEMENT_KEYWORDS[mode]);
    for (const end = at + sizes[face]; at < end; at++) {
      out.text(" ");
      out.integer(written[0] + classOf[corners[at]] + 1);
      if (uv0 || normal) out.text("/");
      if (uv0) out.integer(written[1] + corners[at] + 1);
      if (!normal) continue;
      out.text("/");
      out.integer(written[2] + corners[at] + 1);
    }
    out.text("\n");
  }
  written[0] += firsts.length;
  if (uv0) written[1] += count;
  if (normal) written[2] += count;
}
