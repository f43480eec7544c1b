import { countedNames } from "../../../../core/internal.ts";
import { hasMagic, toUtf8 } from "../../../../core/io/mod.ts";
import {
  createMaterial,
  createNode,
  createScene,
  type Material,
  type Node,
  type Primitive,
  type ReadContext,
  remembered,
  type Scene,
} from "../../../../core/mod.ts";
import { nodeWith } from "../../_shared/plain_meshes.ts";
import { WordScanner } from "../../_shared/words.ts";
import { type Batch, parseObj } from "../file/parse_obj.ts";
import { NO_MATERIAL } from "../file/tables.ts";
import { Geometry } from "./geometry.ts";
import { readLibraries } from "./materials.ts";

export async function readObj(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  const scanner = new WordScanner(toUtf8(bytes, context));
  const document = parseObj(scanner, context);
  // Only our own mark tells an empty scene from a file that is no OBJ at all.
  if (document.positions.length === 0 && !hasMagic(scanner.bytes, "# meshkiln ")) {
    throw scanner.error("malformed", "the file ends without a vertex, so it is not an OBJ model");
  }
  const geometry = new Geometry(document, context);
  const materials = await readLibraries(document.libraries, context);
  const undefinedOnes: Material[] = [];
  const primitives = new Map<Batch, Primitive>();
  for (const batch of document.batches) {
    const primitive = await geometry.primitiveOf(batch), name = batch.material;
    if (materials.has(name) || (name && name !== NO_MATERIAL)) {
      primitive.material = remembered(
        materials,
        name,
        () => undefinedOnes[undefinedOnes.length] = createMaterial({ name }),
      );
    }
    primitives.set(batch, primitive);
  }
  geometry.addSmoothNormals();
  if (undefinedOnes.length) {
    const names = countedNames(undefinedOnes, "material");
    context.warn("lost-material", `no MTL file defines ${names}, so they are white; put it beside the model`);
  }

  const roots = [...Map.groupBy(document.batches, ({ object }) => object)].flatMap(([object, batches]): Node[] => {
    const groups = [...Map.groupBy(batches, ({ group }) => group)];
    const nodes = groups.map(([group, members]) =>
      nodeWith(groups.length === 1 && object || group || object, members.map((batch) => primitives.get(batch)!))
    );
    return object && nodes.length > 1 ? [createNode({ name: object, children: nodes })] : nodes;
  });
  if (roots.length === 0 && document.positions.length) roots.push(nodeWith("", [geometry.pointCloud()]));
  return createScene({ roots, materials: [...materials.values()] });
}
