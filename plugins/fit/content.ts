import { countedNames } from "../../core/internal.ts";
import {
  counted,
  descendantsOf,
  type Holds,
  type Mesh,
  meshesOf,
  type Node,
  nodesOf,
  type Primitive,
  primitivesOf,
  type Reporter,
  type Scene,
} from "../../core/mod.ts";
import { propertyTracksOf, removeMotionTracks } from "../edits/tracks.ts";

/** Leaves out the whole objects that the target has no place for, and the tracks that moved them. */
export function fitContent(scene: Scene, format: string, holds: Holds, report: Reporter): void {
  if (!holds.alternates && scene.alternates.length) {
    report.warn("lost-scene", `${format} has one scene; dropped ${countedNames(scene.alternates, "other scene")}`);
    dropAlternates(scene);
  }
  dropPrimitives(scene, format, holds, report);
  if (!holds.spareMeshes && scene.spareMeshes.length) {
    const meshes = countedNames(scene.spareMeshes, "mesh", "meshes");
    report.warn("lost-mesh", `${format} has no place for meshes that nothing draws; dropped ${meshes}`);
    scene.spareMeshes = [];
  }
  const detailed = holds.lods ? [] : meshesOf(scene).filter((mesh) => mesh.lods.length);
  if (detailed.length) {
    const levels = counted(detailed.reduce((sum, mesh) => sum + mesh.lods.length, 0), "coarser level");
    const meshes = countedNames(detailed, "mesh", "meshes");
    report.warn(
      "lost-lod",
      `${format} has no levels of detail; dropped ${levels} from ${meshes}, which will be drawn in full at any distance`,
    );
    for (const mesh of detailed) mesh.lods = [];
  }
  const nodes = nodesOf(scene);
  dropCamerasAndLights(nodes, format, holds, report);
  const hidden = nodes.filter((node) => !node.visible && node.mesh);
  if (hidden.length) reportAllHidden(scene, holds, report);
  if (!holds.nodes?.visibility) {
    if (hidden.length) {
      report.warn(
        "lost-visibility",
        `${format} cannot hide a mesh; showed ${
          countedNames(hidden, "hidden node")
        }, which the pass nodes:match=NAME,remove would leave out`,
      );
    }
    for (const node of nodes) node.visible = true;
  }
  if (scene.clips.length) dropOrphanTracks(scene, nodes);
}

function reportAllHidden(scene: Scene, holds: Holds, report: Reporter): void {
  const drawing = descendantsOf(scene.roots).filter(({ mesh }) => mesh);
  const appearing = new Set<unknown>(
    propertyTracksOf(scene).filter(({ property, values }) => property === "visible" && values.some(Boolean)).map((
      { target },
    ) => target),
  );
  const appears = (node: Node): boolean =>
    appearing.has(node) && Boolean(holds.animation?.otherProperties?.includes("visible"));
  if (drawing.length === 0 || drawing.some((node) => node.visible || appears(node))) return;
  const outcome = holds.nodes?.visibility
    ? "the output shows nothing"
    : "the source shows nothing, but the output will";
  report.warn(
    "all-hidden",
    `every mesh is hidden, on ${countedNames(drawing, "node")}, so ${outcome}; the pass nodes:show shows them`,
  );
}

function dropAlternates(scene: Scene): void {
  const drawn = new Set(descendantsOf(scene.roots));
  const others = new Set(scene.alternates.flatMap(({ roots }) => roots).filter((root) => !drawn.has(root)));
  scene.alternates = [];
  // A skin that stays may bend on joints that only another scene lists.
  const joints = new Set(primitivesOf(scene).flatMap(({ skin }) => skin ?? []).flatMap((skin) => skin.joints));
  for (const root of others) {
    const tree = descendantsOf([root]);
    if (!tree.some((node) => joints.has(node))) continue;
    for (const node of tree) {
      node.mesh =
        node.weights =
        node.camera =
        node.light =
          undefined;
    }
    scene.roots.push(root);
  }
}

function dropPrimitives(scene: Scene, format: string, { modes = ["triangles"] }: Holds, report: Reporter): void {
  const lost: { mesh: Mesh; mode: string }[] = [];
  const emptied = new Set<Mesh | undefined>();
  for (const mesh of meshesOf(scene)) {
    const keep = ({ mode, indices }: Primitive): boolean => {
      if (indices.length && !modes.includes(mode)) lost.push({ mesh, mode });
      return indices.length > 0 && modes.includes(mode);
    };
    mesh.primitives = mesh.primitives.filter(keep);
    mesh.lods = mesh.lods.map((level) => level.filter(keep)).filter((level) => level.length);
    if (mesh.primitives.length === 0) emptied.add(mesh);
  }
  if (lost.length) {
    const remedy = modes.includes("triangles") ? ", which the pass triangulate:thickness=SIZE would make solid" : "";
    const kinds = [...new Set(lost.map(({ mode }) => mode))].join(" or ");
    const meshes = countedNames(new Set(lost.map(({ mesh }) => mesh)), "mesh", "meshes");
    report.warn(
      "lost-primitive",
      `${format} has no ${kinds}; dropped ${counted(lost.length, "primitive")} from ${meshes}${remedy}`,
    );
  }
  if (emptied.size === 0) return;
  for (const node of nodesOf(scene)) if (emptied.has(node.mesh)) node.mesh = node.weights = undefined;
  scene.spareMeshes = scene.spareMeshes.filter((mesh) => !emptied.has(mesh));
}

function dropCamerasAndLights(nodes: Node[], format: string, holds: Holds, report: Reporter): void {
  const kinds = (held: readonly string[] | undefined, lost: string[]): string =>
    held?.length ? `${[...new Set(lost)].join(" or ")} ` : "";
  const cameras = nodes.filter(({ camera }) => camera && !holds.cameras?.includes(camera.projection));
  if (cameras.length) {
    const kind = kinds(holds.cameras, cameras.map(({ camera }) => camera!.projection));
    report.warn(
      "lost-camera",
      `${format} has no ${kind}cameras; dropped ${countedNames(cameras, "camera")}, so viewers choose their own view`,
    );
    for (const node of cameras) node.camera = undefined;
  }
  const lights = nodes.filter(({ light }) => light && !holds.lights?.includes(light.type));
  if (lights.length) {
    const kind = kinds(holds.lights, lights.map(({ light }) => light!.type));
    report.warn(
      "lost-light",
      `${format} has no ${kind}lights; dropped ${
        countedNames(lights, "light")
      }, so what they lit will be darker, or lit by the viewer`,
    );
    for (const node of lights) node.light = undefined;
  }
}

function dropOrphanTracks(scene: Scene, nodes: Node[]): void {
  const present = new Set<unknown>(nodes);
  for (const { camera } of nodes) present.add(camera);
  removeMotionTracks(scene, ({ property, target }) => {
    if (property.startsWith("uv")) return false;
    return !present.has(target) || (property === "weights" && !target.mesh);
  });
}
