// Runs in the browser, like viewer.js. It plays KHR_animation_pointer, which three.js skips.
import { sampleTrack } from "../../core/scene/sample.ts";

/**
 * The pointer channels of one animation. Each can `play` a time and go back to `rest`.
 * @param {{ getDependency(kind: string, index: number): Promise<{ array: ArrayLike<number> }> }} parser
 * @param {{ channels: object[], samplers: object[] }} animation
 * @param {Map<string, Set<object>>} objects What three.js made of each node, material, light and camera, by pointer.
 */
export async function pointerTracksOf(parser, { channels, samplers }, objects) {
  const tracks = [];
  for (const { target, sampler } of channels) {
    const [, owner, field] = target.extensions?.KHR_animation_pointer?.pointer.match(/^(.*?\/\d+)\/(.*)$/) ?? [];
    if (!owner) continue;
    const { input, output, interpolation = "LINEAR" } = samplers[sampler];
    const [times, values] = await Promise.all(
      [input, output].map(async (index) => (await parser.getDependency("accessor", index)).array),
    );
    const keys = { times, values, interpolation: interpolation.replace("SPLINE", "").toLowerCase() };
    const handles = [...objects.get(owner) ?? []].flatMap((object) => handlesOf(object, field.split("/")));
    const resting = handles.map(({ get }) => get());
    tracks.push({
      times,
      play: (time) => handles.forEach(({ set }) => set(sampleTrack(keys, time))),
      rest: () => handles.forEach(({ set }, at) => set(resting[at])),
    });
  }
  return tracks;
}

/**
 * Ways to get and set, as lists of numbers, what the `steps` of a pointer lead to on an object of three.js.
 * @param {object} object
 * @param {string[]} steps
 */
export function handlesOf(object, steps) {
  const field = steps.at(-1);
  if (steps.includes("KHR_texture_transform")) return uvHandlesOf(object, steps.at(-4), field);
  const handle = (get, set) => [{ get, set }];
  switch (field) {
    case "visible":
      return handle(() => [Number(object.visible)], ([shows]) => object.visible = shows !== 0);
    case "baseColorFactor":
      return handle(
        () => [...object.color, object.opacity],
        (rgba) => Object.assign(object, { opacity: rgba[3] }).color.fromArray(rgba),
      );
    case "yfov":
      return handle(() => [object.fov * Math.PI / 180], ([angle]) => object.fov = angle * 180 / Math.PI);
    case "ymag":
      return handle(() => [object.top], ([half]) => Object.assign(object, { top: half, bottom: -half }));
    case "innerConeAngle":
    case "outerConeAngle": {
      const cones = object.userData.cones ??= {
        innerConeAngle: object.angle * (1 - object.penumbra),
        outerConeAngle: object.angle,
      };
      return handle(() => [cones[field]], ([angle]) => {
        cones[field] = angle;
        object.angle = cones.outerConeAngle;
        object.penumbra = Math.max(0, 1 - cones.innerConeAngle / cones.outerConeAngle);
      });
    }
    case "scale": {
      const scale = steps.at(-2) === "normalTexture" ? object.normalScale : object.clearcoatNormalScale;
      // Without tangents, the loader has turned green round.
      const green = Math.sign(scale?.x * scale?.y) || 1;
      return scale ? handle(() => [scale.x], ([strength]) => scale.set(strength, green * strength)) : [];
    }
  }
  const key = {
    metallicFactor: "metalness",
    emissiveStrength: "emissiveIntensity",
    alphaCutoff: "alphaTest",
    strength: "aoMapIntensity",
    specularFactor: "specularIntensity",
    iridescenceIor: "iridescenceIOR",
    anisotropyStrength: "anisotropy",
    range: "distance",
    znear: "near",
    zfar: "far",
  }[field] ?? field.replace(/Factor$/, "");
  if (object[key]?.isColor) return handle(() => [...object[key]], (rgb) => object[key].fromArray(rgb));
  return typeof object[key] === "number" ? handle(() => [object[key]], ([value]) => object[key] = value) : [];
}

/**
 * @param {import("three").Material} material
 * @param {string} slot
 * @param {"offset" | "rotation" | "scale"} field
 */
export function uvHandlesOf(material, slot, field) {
  const keys = {
    baseColorTexture: ["map"],
    metallicRoughnessTexture: ["metalnessMap", "roughnessMap"],
    occlusionTexture: ["aoMap"],
    specularTexture: ["specularIntensityMap"],
  }[slot] ?? [slot.replace(/Texture$/, "Map")];
  return keys.filter((key) => material[key]).map((key) => {
    // Other materials may share the texture, and stay still.
    if (!material[key].userData.moves) {
      Object.assign(material[key] = material[key].clone(), { userData: { moves: true } });
    }
    const texture = material[key];
    const vector = { offset: texture.offset, scale: texture.repeat }[field];
    return {
      get: () => vector ? [...vector] : [texture.rotation],
      set(value) {
        if (vector) vector.fromArray(value);
        else texture.rotation = value[0];
        // glTF scales before it turns, and three.js after.
        const { offset, repeat: { x, y }, rotation } = texture, [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
        texture.matrixAutoUpdate = false;
        texture.matrix.set(x * cos, y * sin, offset.x, -x * sin, y * cos, offset.y, 0, 0, 1);
      },
    };
  });
}
