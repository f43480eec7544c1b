import {
  createCamera,
  createLight,
  createNode,
  defineNative,
  descendantsOf,
  type ItemKind,
  itemsOf,
} from "../../../core/mod.ts";
import { type Feature, feature, play, rig, sliding } from "./feature.ts";

const KINDS: ItemKind[] = [
  "scene",
  "node",
  "mesh",
  "primitive",
  "skin",
  "material",
  "texture",
  "image",
  "camera",
  "light",
  "clip",
];

export const ANNOTATIONS: Feature[] = [
  ...(["author", "license", "description"] as const).map((field) =>
    feature(
      field,
      "metadata",
      ({ scene }) => scene.metadata[field] = "Some text",
      ({ metadata }) => metadata[field] === "Some text",
    )
  ),
  ...KINDS.map((kind) =>
    feature(`extras of a ${kind}`, `extras ${kind}`, (parts) => {
      if (kind === "skin" || kind === "clip") play(parts.scene, sliding(rig(parts, 2)[1]));
      if (kind === "camera") parts.scene.roots.push(createNode({ name: "eye", camera: createCamera() }));
      if (kind === "light") parts.scene.roots.push(createNode({ name: "lamp", light: createLight() }));
      itemsOf(parts.scene)[kind][0].extras = { level: 3, tags: ["a", "b"] };
    }, (scene) => itemsOf(scene)[kind].some(({ extras }) => JSON.stringify(extras) === '{"level":3,"tags":["a","b"]}'))
  ),
  feature(
    "another format's native data",
    "native",
    ({ node }) => defineNative("other", "secrets").set(node, 1),
    (scene) => descendantsOf(scene.roots).some(({ native }) => native?.some(({ format }) => format === "other")),
  ),
];
