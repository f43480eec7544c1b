import { spend } from "../../../../core/internal.ts";
import { allocateIndices, createPrimitive, type Primitive } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { type VoxelBlock, WHITE } from "../file/document.ts";
import { linearWords } from "../shared/colors.ts";
import { type Building, withSkin } from "./building.ts";

/** For each side of a cube: its axis, its direction, and its corners counter-clockwise from outside. */
const SIDES = [0, 1, 2].flatMap((axis) =>
  [-1, 1].map((direction) => ({
    axis,
    direction,
    corners: (direction > 0 ? [[0, 0], [1, 0], [1, 1], [0, 1]] : [[0, 0], [0, 1], [1, 1], [1, 0]]).flatMap(([u, v]) =>
      [0, 1, 2].map((k) => k === axis ? Number(direction > 0) : k === (axis + 1) % 3 ? u : v)
    ),
  }))
);

const QUAD_TRIANGLES = [0, 1, 2, 0, 2, 3];
/** What the arrays below take for one side. */
const SIDE_BYTES = 168;

/** Two triangles for each side of a filled cell that no cell of the same block covers. */
export function voxelPrimitive({ document, context: { limits }, skin }: Building): Primitive | undefined {
  const { voxelBlocks: blocks, voxelTypes: types } = document;
  let sides = 0;
  blocks.forEach((block, index) => {
    const place = document.placeOf("voxels", index);
    let paid = sides;
    const pay = (): void => {
      spend(limits, "vertices", (sides - paid) * 4, "vertices of voxels", place);
      spendBytes(limits, (sides - paid) * SIDE_BYTES, place);
      paid = sides;
    };
    // Paying on the way spares counting all of a block that is far too large.
    forOpenSides(block, types.length, () => ++sides - paid === 2 ** 16 && pay());
    pay();
  });
  if (sides === 0) return undefined;
  const reach = blocks.reduce(
    (most, { position, size }) => Math.max(most, ...position.flatMap((low, k) => [-low, low + size[k]])),
    1,
  );
  const edge = document.scale / reach;
  // Voxel editors' palettes are sRGB.
  const palette = linearWords(Uint32Array.from(types, ({ color }) => color >>> 24 ? color : WHITE));

  const positions = new Float32Array(sides * 12), normals = new Float32Array(sides * 12);
  const colors = new Uint16Array(sides * 16), skinIds = new Int32Array(sides * 4);
  const indices = allocateIndices(sides * 6, sides * 4);
  let vertex = 0, index = 0;
  for (const block of blocks) {
    forOpenSides(block, types.length, (cell, type, { axis, direction, corners }) => {
      for (let k = 0; k < 6; k++) indices[index++] = vertex + QUAD_TRIANGLES[k];
      for (let corner = 0; corner < 4; corner++, vertex++) {
        for (let k = 0; k < 3; k++) {
          positions[vertex * 3 + k] = (block.position[k] + cell[k] + corners[corner * 3 + k]) * edge;
        }
        normals[vertex * 3 + axis] = direction;
        for (let k = 0; k < 4; k++) colors[vertex * 4 + k] = palette[type * 4 + k];
        skinIds[vertex] = types[type].skin;
      }
    });
  }
  const attributes = {
    position: { array: positions, size: 3 },
    normal: { array: normals, size: 3 },
    color0: { array: colors, size: 4, normalized: true },
  };
  return withSkin(createPrimitive({ attributes, indices }), skinIds, document.skins, skin);
}

function forOpenSides(
  { size, cells }: VoxelBlock,
  typeCount: number,
  visit: (cell: number[], type: number, side: typeof SIDES[number]) => unknown,
): void {
  const [width, height, depth] = size, layer = width * depth;
  const filled = (at: number): boolean => at < cells.length && cells[at] < typeCount;
  for (let start = 0; start < cells.length; start += width) {
    const y = Math.floor(start / layer), z = start / width % depth;
    for (let x = 0, at = start; x < width && at < cells.length; x++, at++) {
      if (cells[at] >= typeCount) continue;
      // One bit for each of SIDES, written out because most cells of a large model are buried.
      const covered = +(x > 0 && filled(at - 1)) | +(x + 1 < width && filled(at + 1)) << 1 |
        +(y > 0 && filled(at - layer)) << 2 | +(y + 1 < height && filled(at + layer)) << 3 |
        +(z > 0 && filled(at - width)) << 4 | +(z + 1 < depth && filled(at + width)) << 5;
      if (covered === 0b111111) continue;
      const cell = [x, y, z];
      for (let side = 0; side < SIDES.length; side++) if (!(covered >> side & 1)) visit(cell, cells[at], SIDES[side]);
    }
  }
}
