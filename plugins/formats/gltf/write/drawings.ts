// In glTF a node draws one mesh with at most one skin, and its transform is the only place for a position grid.
// This rearranges the scene to match, adding child nodes where one node cannot say it all.
import {
  type Attribute,
  compose,
  counted,
  type Mat4,
  materialsOf,
  type Mesh,
  multiply,
  type Node,
  nodesOf,
  type Primitive,
  quote,
  remembered,
  type Scene,
  type Skin,
  transformPoint,
  type WriteContext,
} from "../../../../core/mod.ts";
import type { GltfWriteOptions } from "../options.ts";
import { childFor, drawnInstances, posedNodes, redirectTracks, spendOnCarriers, type Transform } from "./carriers.ts";
import { type Grid, matrixOf, moveOntoGrid, positionGridOf } from "./grids.ts";
import { hasGrid, isPacked } from "./storage.ts";

/** A mesh whose primitives share one skin or have none, and the grid that its node must undo. */
interface Drawing {
  mesh: Mesh;
  grid?: Grid;
}

/** The primitives of a mesh that share one skin or have none, and their grid if something can undo it. */
interface Group {
  skin?: Skin;
  primitives: Primitive[];
  possibleGrid?: Grid;
}

/** Gives each mesh one skin at most, and moves position grids into nodes and bind matrices. */
export async function arrangeDrawings(
  scene: Scene,
  pinned: ReadonlySet<object>,
  context: WriteContext<GltfWriteOptions>,
): Promise<void> {
  const nodes = nodesOf(scene).filter((node) => node.mesh);
  const users = Map.groupBy(nodes, (node) => node.mesh!);
  const meshes = [...new Set([...users.keys(), ...scene.spareMeshes])];
  const posed = posedNodes(scene);
  const canTakeGrid = (node: Node): boolean =>
    Boolean(drawnInstances.get(node)) ||
    (node.children.length === 0 && !node.camera && !node.light && !posed.has(node));
  const gridded = new GriddedSkins();
  const deltas = new Map<Attribute, Map<number, Attribute>>();
  const floats: string[] = [];

  const groupsOf = (mesh: Mesh): Group[] => {
    const groups = [...Map.groupBy(mesh.primitives, ({ skin }) => skin)];
    const drawers = users.get(mesh) ?? [];
    const hasNode = context.options.quantizationNodes || (groups.length === 1 && drawers.every(canTakeGrid));
    return groups.map(([skin, primitives]) => {
      // Extensions may depend on a node's transform, and on its being the one that draws the mesh.
      const hasPlace = drawers.length > 0 && (skin ? !pinned.has(skin) : hasNode && !pinned.has(mesh));
      return { skin, primitives, possibleGrid: hasPlace ? positionGridOf(primitives) : undefined };
    });
  };
  const grouped = new Map(meshes.map((mesh) => [mesh, groupsOf(mesh)]));
  const hasVolumes = [...materialsOf(scene), scene.defaultMaterial].some((material) => material?.volume);
  const thickness = hasVolumes ? await import("./thickness.ts") : undefined;
  const keepsUnit = thickness?.keepsUnitIn(
    scene,
    [...grouped.values()].flat().map(({ skin, primitives, possibleGrid }) => ({
      primitives,
      unit: !skin && possibleGrid ? possibleGrid.scale : 1,
    })),
  );

  const drawingsOf = (mesh: Mesh): Drawing[] => {
    const groups = grouped.get(mesh)!;
    return groups.map(({ skin, primitives, possibleGrid }, at) => {
      const part = at === 0 ? Object.assign(mesh, { primitives }) : { ...mesh, primitives };
      if (skin && !users.has(mesh)) {
        context.warn("lost-skin", `in glTF only a node has a skin; dropped that of the spare mesh ${quote(mesh.name)}`);
      }
      const grid = skin || !keepsUnit || !primitives.some(keepsUnit) ? possibleGrid : undefined;
      if (!grid) {
        if (primitives.some(({ attributes: { position } }) => isPacked(position) && hasGrid(position))) {
          floats.push(mesh.name);
        }
        return { mesh: part };
      }
      for (const primitive of primitives) {
        moveOntoGrid(primitive, grid, deltas);
        if (skin) primitive.skin = gridded.of(skin, grid);
      }
      return { mesh: part, grid: skin ? undefined : grid };
    });
  };
  const drawings = new Map(meshes.map((mesh) => [mesh, drawingsOf(mesh)]));
  scene.spareMeshes = scene.spareMeshes.flatMap((mesh) => drawings.get(mesh)!.map((drawing) => drawing.mesh));

  const split = nodes.filter(({ mesh }) => drawings.get(mesh!)!.length > 1);
  spendOnCarriers(scene, split, ({ mesh }) => drawings.get(mesh!)!.length - 1, context.limits);
  const carriers = new Map<Node, Node[]>();
  const inSteps = new Map<Node, Mat4>();
  const draw = (node: Node, { mesh, grid }: Drawing): Node => {
    node.mesh = mesh;
    if (!grid) return node;
    const instances = drawnInstances.get(node);
    if (!instances) Object.assign(node, undoing(grid, node));
    else drawnInstances.set(node, { ...instances, transforms: instances.transforms.map((own) => undoing(grid, own)) });
    inSteps.set(node, matrixOf({ ...grid, scale: 1 / grid.scale }));
    return node;
  };
  let added = 0;
  for (const node of nodes) {
    const parts = drawings.get(node.mesh!)!;
    const alone = parts.length === 1 && canTakeGrid(node);
    const own = parts.find(({ grid }) => alone || !grid);
    const children = parts.filter((part) => part !== own).map((part) => draw(childFor(node), part));
    node.mesh = undefined;
    if (own) draw(node, own);
    if (children.length) node.children = node.children.concat(children);
    if (children.length || !own) carriers.set(node, own ? [node, ...children] : children);
    added += children.length;
  }
  redirectTracks(scene, carriers);
  if (inSteps.size) thickness?.bakeThickness(scene, inSteps, context.limits);
  if (added) {
    const purpose = "a glTF node has one skin, and its transform must undo quantization";
    context.note("added-node", `added ${counted(added, "child node")} to draw meshes: ${purpose}`);
  }
  if (floats.length) {
    const some = `${counted(floats.length, "mesh", "meshes")}, such as ${quote(floats[0])},`;
    context.warn("kept-precision", `wrote the positions of ${some} as floats: no one transform can undo their grid`);
  }
}

function undoing({ offset, scale: step }: Grid, transform: Transform): Transform {
  const { rotation, scale: [x, y, z] } = transform;
  return { translation: transformPoint(compose(transform), offset), rotation, scale: [x * step, y * step, z * step] };
}

/** Copies of skins whose bind matrices undo a grid: one for each pair of skin and grid. */
class GriddedSkins {
  readonly #copies = new Map<Skin, Map<string, Skin>>();

  of(skin: Skin, grid: Grid): Skin {
    return remembered(remembered(this.#copies, skin, () => new Map()), `${grid.offset} ${grid.scale}`, () => {
      const undo = matrixOf(grid);
      return { ...skin, inverseBinds: skin.inverseBinds.map((matrix) => multiply(matrix, undo)) };
    });
  }
}
