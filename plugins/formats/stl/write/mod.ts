import { countedNames } from "../../../../core/internal.ts";
import { ByteWriter } from "../../../../core/io/mod.ts";
import {
  type Node,
  nodesOf,
  type Primitive,
  type Scene,
  valuesOf,
  VERSION,
  type WriteContext,
} from "../../../../core/mod.ts";
import { oneLine, spellNumbers, srgbColorsOf } from "../../_shared/plain_meshes.ts";
import { TextBuffer } from "../../_shared/text_buffer.ts";
import { COLOR_BIT, FACET_BYTES, FIRST_FACET, HEADER_BYTES } from "../file/layout.ts";
import type { StlWriteOptions } from "../options.ts";

export function writeStl(scene: Scene, context: WriteContext<StlWriteOptions>): Uint8Array[] {
  const nodes = nodesOf(scene).filter(({ mesh }) => mesh);
  if (context.options.ascii) return writeAscii(nodes);
  if (nodes.length > 1) {
    const names = countedNames(nodes, "mesh", "meshes");
    context.warn("lost-name", `binary stl has one nameless solid, so ${names} become one; stl:ascii keeps them apart`);
  }
  const colored = nodes.filter(({ mesh }) => mesh!.primitives.some(({ attributes }) => attributes.color0));
  if (colored.length) {
    const names = countedNames(colored, "mesh", "meshes");
    context.warn("lost-color", `stl has one opaque 15-bit colour a face, so ${names} will show bands; ply keeps them`);
  }
  return [writeBinary(nodes.flatMap(({ mesh }) => mesh!.primitives))];
}

function writeBinary(primitives: Primitive[]): Uint8Array {
  const count = primitives.reduce((sum, { indices }) => sum + indices.length / 3, 0);
  const out = new ByteWriter(FIRST_FACET + count * FACET_BYTES);
  out.bytes(new TextEncoder().encode(`meshkiln ${VERSION}`.padEnd(HEADER_BYTES))).u32(count);
  for (const primitive of primitives) {
    const { indices, attributes: { color0 } } = primitive;
    const colors = color0 && srgbColorsOf(primitive);
    forEachFacet(primitive, (facet, first) => {
      for (let at = 0; at < facet.length; at++) out.f32(facet[at]);
      let word = colors ? COLOR_BIT : 0;
      for (let k = 0; colors && k < 3; k++) {
        const sum = colors[indices[first] * 4 + k] + colors[indices[first + 1] * 4 + k] +
          colors[indices[first + 2] * 4 + k];
        word |= Math.round(sum / 3 * 31) << 5 * (2 - k);
      }
      out.u16(word);
    });
  }
  return out.finish();
}

function writeAscii(nodes: Node[]): Uint8Array[] {
  const out = new TextBuffer();
  if (nodes.length === 0) out.text("solid\nendsolid\n");
  for (const { name, mesh } of nodes) {
    out.text(`solid ${oneLine(name)}\n`);
    for (const primitive of mesh!.primitives) {
      forEachFacet(primitive, (facet) => {
        for (let row = 0; row < 4; row++) {
          out.text(row === 0 ? "facet normal" : row === 1 ? "\nouter loop\nvertex" : "\nvertex");
          spellNumbers(out, facet, row * 3, 3);
        }
        out.text("\nendloop\nendfacet\n");
      });
    }
    out.text(`endsolid ${oneLine(name)}\n`);
  }
  out.flush();
  return out.full;
}

/** Visits each triangle as twelve numbers, its unit normal and its corners, with the place of its first index. */
function forEachFacet({ indices, attributes }: Primitive, visit: (facet: Float64Array, first: number) => void): void {
  const positions = valuesOf(attributes.position), facet = new Float64Array(12);
  const edge = (corner: number, k: number): number => facet[3 + corner * 3 + k % 3] - facet[3 + k % 3];
  for (let first = 0; first < indices.length; first += 3) {
    for (let at = 0; at < 9; at++) facet[3 + at] = positions[indices[first + (at / 3 | 0)] * 3 + at % 3];
    for (let k = 0; k < 3; k++) facet[k] = edge(1, k + 1) * edge(2, k + 2) - edge(1, k + 2) * edge(2, k + 1);
    const length = Math.sqrt(facet[0] ** 2 + facet[1] ** 2 + facet[2] ** 2) || 1;
    for (let k = 0; k < 3; k++) facet[k] = Math.fround(facet[k] / length) + 0;
    visit(facet, first);
  }
}
