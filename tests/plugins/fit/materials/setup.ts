import assert from "node:assert/strict";
import { DiagnosticLog } from "../../../../core/diagnostics.ts";
import { DEFAULT_LIMITS } from "../../../../core/limits.ts";
import {
  createMaterial,
  createTexture,
  type Holds,
  type Image,
  type Material,
  type MaterialHolds,
  type Scene,
  type Texture,
} from "../../../../core/mod.ts";
import { findProblems } from "../../../../core/scene/invariants.ts";
import { fitMaterials } from "../../../../plugins/fit/materials/mod.ts";
import { grid, meshNode, sceneOf } from "../../../support/scenes.ts";

/** Like glTF. */
export const PACKED: Holds = {
  uvSets: 8,
  images: { types: ["image/png", "image/jpeg"] },
  materials: {
    terms: ["metalRough"],
    slots: ["baseColor", "normal", "emissive", "occlusion", "metallic", "roughness"],
    channels: "packed",
    textureTransforms: true,
    wraps: ["repeat", "clamp", "mirror"],
    emissive: true,
    unlit: true,
    doubleSided: true,
    alphaMask: true,
  },
};

/** Phong, one UV set and a base colour map, but for what is given. */
export const simple = (materials: Partial<MaterialHolds> = {}, others: Holds = {}): Holds => ({
  uvSets: 1,
  images: {},
  materials: { terms: ["phong"], slots: ["baseColor"], ...materials },
  ...others,
});

export const use = (image: Image, fields: Partial<Texture> = {}) => createTexture({ image, ...fields });

/** A scene of one square that wears a material with these fields. */
export function wearing(fields: Partial<Material>) {
  const material = createMaterial({ name: "paint", ...fields });
  const primitive = { ...grid(), material };
  return { scene: sceneOf(meshNode("square", [primitive])), material, primitive };
}

/** Fits, demands a sound scene, and returns the warnings as "code: message". */
export async function fit(scene: Scene, holds: Holds): Promise<string[]> {
  const log = new DiagnosticLog();
  await fitMaterials(scene, { format: "own", own: "own", holds }, { ...log.reporter(), limits: DEFAULT_LIMITS });
  assert.deepEqual([...findProblems(scene, DEFAULT_LIMITS)], []);
  return log.entries.filter(({ severity }) => severity === "warning").map(({ code, message }) => `${code}: ${message}`);
}

export function assertWarnings(warnings: string[], ...patterns: RegExp[]) {
  assert.equal(warnings.length, patterns.length, warnings.join("\n"));
  patterns.forEach((pattern, at) => assert.match(warnings[at], pattern));
}
