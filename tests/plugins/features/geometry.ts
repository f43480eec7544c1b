import {
  type AttributeName,
  compose,
  createMesh,
  createNode,
  meshesOf,
  multiply,
  type Node,
  nodesOf,
  primitivesOf,
  valuesOf,
} from "../../../core/mod.ts";
import { floats, grid, meshNode, track } from "../../support/scenes.ts";
import { type Feature, feature, near, type Parts, play, rig, sliding, TILT } from "./feature.ts";

const stream = (name: AttributeName, losses: string, value: number[], earlier?: AttributeName) =>
  feature(
    name,
    losses,
    ({ primitive: { attributes } }) => {
      attributes[name] = floats(value.length, Array(4).fill(value).flat());
      if (earlier) attributes[earlier] = floats(3, Array(12).fill(1));
    },
    (scene) =>
      primitivesOf(scene).some(({ attributes }) => attributes[name] && near(valuesOf(attributes[name]), value)),
  );

function morph({ node, primitive }: Parts): Node {
  node.mesh!.morphNames = ["lift"];
  primitive.targets = [{ position: floats(3, [0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2]) }];
  return node;
}

export const GEOMETRY: Feature[] = [
  ...(["points", "lines"] as const).map((mode) =>
    feature(
      mode,
      "primitive",
      ({ node }) => node.mesh!.primitives.push({ ...grid(), mode }),
      (scene) => primitivesOf(scene).some((one) => one.mode === mode),
    )
  ),
  stream("normal", "attribute", [0, 0.6, 0.8]),
  stream("tangent", "tangent", [0.6, 0.8, 0, 1]),
  stream("uv0", "uv", [2.5, -1.25]),
  stream("uv1", "uv", [0.25, 0.75]),
  stream("color0", "color", [0.2, 0.4, 0.6, 0.5]),
  stream("color1", "color", [0.2, 0.4, 0.6], "color0"),
  stream("custom:heat", "attribute", [7]),
  feature(
    "levels of detail",
    "lod",
    ({ node, material }) => node.mesh!.lods = [[{ ...grid(), material }]],
    (scene) => meshesOf(scene)[0].lods.length,
  ),
  feature(
    "a spare mesh",
    "mesh",
    ({ scene }) => scene.spareMeshes.push(createMesh({ name: "spare", primitives: [grid()] })),
    (scene) => scene.spareMeshes.length,
  ),
  feature(
    "another scene",
    "scene",
    ({ scene }) => scene.alternates.push({ name: "night", roots: [meshNode("moon", [grid()])] }),
    (scene) => scene.alternates.length,
  ),
  feature(
    "an empty node",
    "node",
    ({ scene }) => scene.roots.push(createNode({ name: "spawn" })),
    (scene) => nodesOf(scene).some(({ name }) => name === "spawn"),
  ),
  feature(
    "a hidden mesh",
    "visibility",
    ({ node }) => node.visible = false,
    (scene) => nodesOf(scene).some(({ mesh, visible }) => mesh && !visible),
  ),
  feature(
    "a mirrored instance",
    "",
    ({ scene, node }) => scene.roots.push(createNode({ mesh: node.mesh, scale: [-2, 1, 1] })),
  ),
  feature(
    "shear",
    "",
    ({ node }) => node.matrix = multiply(compose({ scale: [1, 2, 3] }), compose({ rotation: TILT })),
  ),
  feature("morph weights at rest", "", (parts) => morph(parts).weights = [0.5]),
  feature("a morph target", "morph", morph, (scene) => meshesOf(scene)[0].morphNames[0] === "lift"),
  feature("morph animation", "morph", (parts) => play(parts.scene, track(morph(parts), "weights", [0, 1], [0, 1]))),
  feature("a skin", "", (parts) => play(parts.scene, sliding(rig(parts, 2)[1]))),
  feature("nine influences", "influences", (parts) => play(parts.scene, sliding(rig(parts, 9)[8]))),
  feature("a posed skin", "rest-pose", (parts) => {
    const [posed, moving] = rig(parts, 2);
    posed.rotation = TILT;
    play(parts.scene, sliding(moving));
  }),
  feature(
    "bone scale",
    "animation",
    (parts) => play(parts.scene, track(rig(parts, 2)[1], "scale", [0, 1], [1, 1, 1, 2, 3, 1])),
  ),
  feature("a moving node", "", ({ scene, node }) => play(scene, sliding(node))),
  feature("step keys", "", ({ scene, node }) => play(scene, sliding(node, "step"))),
  feature(
    "cubic keys",
    "",
    ({ scene, node }) =>
      play(scene, track(node, "translation", [0, 1], [0, 0, 0, 0, 0, 0, 0, 3, 0, 0, 3, 0, 1, 0, 0, 0, 0, 0], "cubic")),
  ),
  feature(
    "two clips",
    "animation",
    (
      { scene, node },
    ) => [play(scene, sliding(node)), play(scene, track(node, "rotation", [0, 1], [0, 0, 0, 1, ...TILT]))],
  ),
];
