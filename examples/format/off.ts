// The Object File Format, as a user's plugin:  meshkiln convert hero.pod hero.off --plugin examples/format/off.ts
import { defineFormat, MeshkilnError, primitivesOf } from "@meshkiln/meshkiln";
import { createMesh, createNode, createPrimitive, createScene, valuesOf } from "@meshkiln/meshkiln/plugin";
import { triangulatePolygons } from "@meshkiln/meshkiln/plugin/geometry";
import { decodeText, peekText } from "@meshkiln/meshkiln/plugin/io";

export default defineFormat({
  name: "off",
  description: "The Object File Format: vertices and polygons.",
  extensions: ["off"],
  recognize: (head) => /^OFF\s/.test(peekText(head)),

  async read(bytes, context) {
    const rows = decodeText(bytes, context).replace(/^OFF|#.*/g, "").split("\n")
      .map((text, at) => ({ line: at + 1, numbers: text.match(/\S+/g)?.map(Number) ?? [] }))
      .filter(({ numbers }) => numbers.length);
    const [vertices, faces] = rows.shift()?.numbers ?? [];
    if (!(vertices + faces <= rows.length)) throw new MeshkilnError("truncated", "it has fewer rows than it declares");
    const positions = Float32Array.from(rows.slice(0, vertices).flatMap(({ numbers: [x, y, z] }) => [x, y, z]));
    const corners = rows.slice(vertices, vertices + faces).map(({ line, numbers: [size, ...rest] }) => {
      const face = rest.slice(0, size);
      if (size >= 3 && face.length === size && face.every(Number.isInteger)) return face;
      throw new MeshkilnError("malformed", `line ${line}: a face needs three or more vertex numbers`, { line });
    });
    const sizes = Uint32Array.from(corners, ({ length }) => length);
    const polygons = await triangulatePolygons(positions, sizes, Uint32Array.from(corners.flat()));
    const attributes = { position: { array: positions, size: 3 } };
    const mesh = createMesh({ primitives: [createPrimitive({ attributes, indices: polygons.triangles, polygons })] });
    return createScene({ roots: [createNode({ mesh })] });
  },

  // It holds nothing but bare triangles, so fit bakes the pose into the vertices and reports what is lost.
  holds: () => ({}),

  write(scene) {
    const [vertices, faces]: string[][] = [[], []];
    for (const { attributes, indices } of primitivesOf(scene)) {
      const [first, positions] = [vertices.length, valuesOf(attributes.position)];
      for (let at = 0; at < positions.length; at += 3) vertices.push(positions.subarray(at, at + 3).join(" "));
      for (let at = 0; at < indices.length; at += 3) {
        faces.push(`3 ${[0, 1, 2].map((corner) => first + indices[at + corner]).join(" ")}`);
      }
    }
    return new TextEncoder().encode(
      ["OFF", `${vertices.length} ${faces.length} 0`, ...vertices, ...faces, ""].join("\n"),
    );
  },
});
