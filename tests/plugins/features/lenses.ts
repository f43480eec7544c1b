import {
  type Camera,
  createCamera,
  createLight,
  createNode,
  type Light,
  nodesOf,
  poseOf,
  type Scene,
} from "../../../core/mod.ts";
import { track } from "../../support/scenes.ts";
import { type Feature, feature, near, play, sliding, TILT, tracked } from "./feature.ts";

const aimOf = (scene: Scene, time?: number) => {
  const { world } = poseOf(scene, time ? scene.clips[0] : undefined, time);
  return world.get(nodesOf(scene).find(({ camera, light }) => camera || light)!)?.slice(8, 15);
};

const camera = (name: string, fields: Partial<Camera>) =>
  feature(
    name,
    "camera",
    ({ node }) =>
      node.children.push(createNode({ name, rotation: TILT, camera: createCamera({ ...fields, near: 0.5, far: 50 }) })),
    (scene, source) => {
      const found = nodesOf(scene).find((node) => node.camera)?.camera;
      return found && found.projection === fields.projection && near(aimOf(scene), aimOf(source)!) &&
        near([found.near, found.far, fields.yfov ? found.yfov : found.height], [
          0.5,
          50,
          fields.yfov ?? fields.height!,
        ]);
    },
  );

const light = (type: Light["type"], fields: Partial<Light> = {}) =>
  feature(
    `${type} light`,
    "light",
    ({ node }) =>
      node.children.push(
        createNode({ name: type, rotation: TILT, light: createLight({ type, color: [1, 0.5, 0], ...fields }) }),
      ),
    (scene, source) => {
      const found = nodesOf(scene).find((node) => node.light)?.light;
      return found?.type === type && near(found.color.map((part) => part * found.intensity), [1, 0.5, 0]) &&
        (type === "point" || near(aimOf(scene)!.slice(0, 3), aimOf(source)!.slice(0, 3))) &&
        Object.entries(fields).every(([key, value]) => near([found[key as "range"]], [value as number]));
    },
  );

export const LENSES: Feature[] = [
  camera("perspective camera", { projection: "perspective", yfov: 0.6 }),
  camera("orthographic camera", { projection: "orthographic", height: 3 }),
  feature("a moving camera", "camera animation", ({ scene }) => {
    scene.roots.push(createNode({ name: "eye", camera: createCamera() }));
    play(scene, sliding(scene.roots[1]));
  }, (scene, source) => near(aimOf(scene, 1), aimOf(source, 1)!)),
  feature("a zoom", "camera animation", ({ scene }) => {
    scene.roots.push(createNode({ name: "eye", camera: createCamera() }));
    play(scene, track(scene.roots[1].camera, "yfov", [0, 1], [1, 0.5]));
  }, tracked("yfov", [0.5])),
  light("point", { range: 8 }),
  light("directional"),
  light("spot", { innerCone: 0.3, outerCone: 0.6 }),
];
