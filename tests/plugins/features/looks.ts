import { illuminanceAt, PHYSICAL_SLOTS, restValueOf } from "../../../core/internal.ts";
import {
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createTexture,
  type Light,
  type Material,
  nodesOf,
  primitivesOf,
  type PropertyTarget,
  sampleTrack,
  type Scene,
  valuesOf,
} from "../../../core/mod.ts";
import { floats, track } from "../../support/scenes.ts";
import { type Feature, feature, near, paintOf, type Parts } from "./feature.ts";

const PHYSICAL = {
  ior: 1.25,
  transmission: 0.5,
  specularStrength: 0.25,
  sheen: { color: [0.5, 0.25, 0], roughness: 0.75 },
  volume: { thickness: 0.5, attenuationDistance: 2, attenuationColor: [0.5, 1, 1] },
} satisfies Partial<Material>;

const numbersIn = (value: unknown): number[] =>
  typeof value === "object" ? Object.entries(value!).sort().flatMap(([, part]) => numbersIn(part)) : [value as number];

/** Folds the square along its diagonal, and takes its normals away. */
const shading = (kind: "flat" | "smooth") =>
  feature(`${kind} shading`, "attribute", ({ primitive }) => {
    primitive.attributes = { position: floats(3, [0, 0, 0, 1, 0, 1, 0, 1, 1, 1, 1, 0]), uv0: primitive.attributes.uv0 };
    primitive.shading = kind;
  }, (scene) => {
    const [{ attributes: { normal }, indices, shading = "flat" }] = primitivesOf(scene);
    if (!normal) return shading === kind;
    const at = (corner: number) => valuesOf(normal).subarray(3 * indices[corner], 3 * indices[corner] + 3);
    return (near(at(0), at(1)) && near(at(0), at(2))) === (kind === "flat");
  });

const unpainted = (name: string, fallback: Material | undefined, color: number[]) =>
  feature(name, "material", ({ scene, primitive }) => {
    delete primitive.material;
    scene.defaultMaterial = fallback;
  }, (scene) => {
    const { baseColor, metalRough } = paintOf(scene) ?? scene.defaultMaterial ?? createMaterial();
    // A format may keep a material's colour in the vertices.
    const { color0 = floats(3, [1, 1, 1]) } = primitivesOf(scene)[0].attributes;
    return !metalRough?.metallic && near(color.map((_, k) => baseColor[k] * valuesOf(color0)[k]), color);
  });

const lightOf = (scene: Scene) => nodesOf(scene).find((node) => node.light)?.light;
const addLight = ({ scene }: Parts, fields: Partial<Light>) => {
  const light = createLight(fields);
  scene.roots.push(createNode({ name: "lamp", translation: [0.5, 0.5, 2], light }));
  return light;
};

const falloff = (name: string, fields: Partial<Light>) =>
  feature(`a light that ${name}`, "light", (parts) => addLight(parts, { intensity: 3, ...fields }), (scene, source) => {
    const levels = (light: Light) => [1, 2, 5, 7].map((distance) => light.color[0] * illuminanceAt(light, distance));
    return lightOf(scene) && near(levels(lightOf(scene)!), levels(lightOf(source)!));
  });

/** Halves a property, or hides a node, in one second. */
const moving = (property: string, targetOf: (parts: Parts) => object) =>
  feature(`a track for ${property}`, "animation light camera", (parts) => {
    const target = targetOf(parts);
    const rest = restValueOf({ target, property } as PropertyTarget)!;
    const end = rest.map((value) => property === "visible" ? 0 : value / 2);
    const keys = track(target, property, [0, 1], [...rest, ...end], property === "visible" ? "step" : "linear");
    parts.scene.clips.push({ name: "change", duration: 1, tracks: [], propertyTracks: [keys as never] });
  }, (scene, source) => {
    const [kept, given] = [scene, source].map(({ clips }) =>
      clips[0]?.propertyTracks?.find((one) => one.property === property)
    );
    return kept && near(sampleTrack(kept, 1), sampleTrack(given!, 1));
  });

export const LOOKS: Feature[] = [
  shading("flat"),
  shading("smooth"),
  unpainted("no material", undefined, [1, 1, 1]),
  unpainted("a default material", createMaterial({ baseColor: [1, 0, 0, 1] }), [1, 0, 0]),
  ...(["add", "multiply"] as const).map((blending) =>
    feature(
      `blending by ${blending}`,
      "material",
      ({ material }) => Object.assign(material, { blending, alphaMode: "blend" }),
      (scene) => paintOf(scene).blending === blending,
    )
  ),
  ...Object.entries(PHYSICAL).map(([term, value]) =>
    feature(
      term,
      "material",
      ({ material }) => Object.assign(material, { metalRough: { metallic: 0, roughness: 0.5 }, [term]: value }),
      (scene) => near(numbersIn(paintOf(scene)[term as "ior"]), numbersIn(value)),
    )
  ),
  ...Object.entries(PHYSICAL_SLOTS).map(([name, slot]) =>
    feature(`a map of ${name}`, "texture material", ({ material, texture }) => {
      const term = (name === "thickness" ? "volume" : name.replace(/^sheen.*/, "sheen")) as "ior";
      Object.assign(material, { metalRough: { metallic: 0, roughness: 0.5 }, [term]: PHYSICAL[term] });
      material.textures[slot] = createTexture({ image: { ...texture.image, name: "second" } });
    }, (scene) => paintOf(scene).textures[slot])
  ),
  falloff("fades by the square", {}),
  falloff("never fades", { falloff: { constant: 1, linear: 0, quadratic: 0 } }),
  falloff("fades by a polynomial", { falloff: { constant: 1, linear: 0.5, quadratic: 0.25 } }),
  falloff("fades evenly", { range: 8, falloff: { constant: 1, linear: 0, quadratic: 0, fadeStart: 4 } }),
  moving("visible", ({ node }) => node),
  moving("baseColor", ({ material }) => material),
  moving(
    "metalRough.roughness",
    ({ material }) => Object.assign(material, { metalRough: { metallic: 0, roughness: 1 } }),
  ),
  moving("intensity", (parts) => addLight(parts, { type: "directional" })),
  moving("near", ({ node }) => {
    node.children.push(createNode({ name: "eye", camera: createCamera({ near: 1, far: 9 }) }));
    return node.children[0].camera!;
  }),
];
