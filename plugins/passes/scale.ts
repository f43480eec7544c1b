import * as v from "valibot";
import {
  type Attribute,
  boundsOf,
  definePass,
  type Light,
  type Mat4,
  nodesOf,
  type Pass,
  type PropertyTrack,
  type Scene,
  skinsOf,
  type Track,
  type Vec3,
} from "../../core/mod.ts";
import { demandRoomForSharedKeys } from "../edits/room.ts";
import { flag } from "../schemas.ts";
import { mapStream } from "../edits/streams.ts";
import { allMaterialsOf } from "../edits/materials_in_use.ts";
import { transformByNewRoots } from "../edits/pins.ts";
import { readyPrimitives } from "../edits/pools.ts";
import { mapKeys, mapTracks } from "../edits/tracks.ts";

const METRES = { mm: 0.001, cm: 0.01, m: 1, km: 1000, in: 0.0254, ft: 0.3048, yd: 0.9144 };
const WORLD_LENGTHS = ["near", "far", "height", "range", "volume.attenuationDistance"];
const UNITS = ["mm", "cm", "m", "km", "in", "ft", "yd"] as const;

/** The options of `scale`. Give `factor`, `size`, or units. */
export interface ScaleOptions {
  /** What every length is multiplied by. */
  factor?: number;
  /** The length that the longest side of the scene's bounds, at rest, is to have. */
  size?: number;
  /** The unit that the lengths are in. Metres by default. */
  from?: "mm" | "cm" | "m" | "km" | "in" | "ft" | "yd";
  /** The unit that they are to be in. Metres by default. */
  to?: "mm" | "cm" | "m" | "km" | "in" | "ft" | "yd";
  /** Multiplies the intensity of point and spot lights by the square of the factor, so that surfaces stay as bright. */
  relight?: boolean;
}

const positive = (description: string): v.GenericSchema<number> =>
  v.pipe(v.number(), v.finite(), v.gtValue(0), v.description(description));

/** Multiplies every length by one factor. No node gains a scale, and quantized positions keep their integers. */
export const scale: Pass<ScaleOptions> = definePass({
  name: "scale",
  description: "Multiply every length by a factor, or change units.",
  options: v.pipe(
    v.object({
      factor: v.optional(positive("What every length is multiplied by.")),
      size: v.optional(positive("The length that the longest side of the bounds is to have.")),
      from: v.optional(v.pipe(v.picklist(UNITS), v.description("The unit that the lengths are in; m if not given."))),
      to: v.optional(v.pipe(v.picklist(UNITS), v.description("The unit that they are to be in; m if not given."))),
      relight: flag(false, "Change the intensity of point and spot lights so that surfaces stay as bright."),
    }),
    v.check(
      ({ factor, size, from, to }) => [factor, size, from ?? to].filter(Boolean).length <= 1,
      "give only one of factor, size and units",
    ),
  ),
  run(scene, context): void {
    const { size, from = "m", to = "m", relight } = context.options;
    if (size) readyPrimitives(scene, context);
    const factor = context.options.factor ?? (size ? size / (longestSide(scene) || size) : METRES[from] / METRES[to]);
    if (factor === 1) return;
    demandRoomForSharedKeys(scene, context.limits);
    if (!transformByNewRoots(scene, { scale: [factor, factor, factor] }, context)) scaleLocalLengths(scene, factor);
    scaleWorldLengths(scene, factor, relight);
    if (size) context.note("scaled", `multiplied every length by ${Number(factor.toPrecision(6))}`);
  },
});

function longestSide(scene: Scene): number {
  const bounds = boundsOf(scene);
  return bounds ? Math.max(...bounds.max.map((high, k) => high - bounds.min[k])) : 0;
}

/** The lengths that a node's scale would act on. */
function scaleLocalLengths(scene: Scene, factor: number): void {
  const times = (values: readonly number[]): number[] => values.map((value) => value * factor);
  const moved = (matrix: Mat4): Mat4 => [...matrix.slice(0, 12), ...times(matrix.slice(12, 15)), matrix[15]];
  mapStream(scene, "position", (attribute) => scaled(attribute, factor));
  for (const node of nodesOf(scene)) {
    node.translation = times(node.translation) as unknown as Vec3;
    if (node.matrix) node.matrix = moved(node.matrix);
  }
  for (const skin of skinsOf(scene)) skin.inverseBinds = skin.inverseBinds.map(moved);
  for (const material of allMaterialsOf(scene)) {
    material.volume &&= { ...material.volume, thickness: material.volume.thickness * factor };
  }
  scaleTracks(scene, factor, ({ property }) => property === "translation" || property === "volume.thickness");
}

function scaleWorldLengths(scene: Scene, factor: number, relight: boolean): void {
  const nodes = nodesOf(scene);
  // A light with a falloff of its own stays as bright through that.
  const isRelit = ({ type, falloff }: Light): boolean => relight && type !== "directional" && !falloff;
  for (const camera of new Set(nodes.flatMap(({ camera }) => camera ?? []))) {
    camera.near *= factor;
    camera.height *= factor;
    if (camera.far !== undefined) camera.far *= factor;
  }
  for (const light of new Set(nodes.flatMap(({ light }) => light ?? []))) {
    if (light.range !== undefined) light.range *= factor;
    if (isRelit(light)) light.intensity *= factor * factor;
    if (!light.falloff) continue;
    const { constant, linear, quadratic, fadeStart } = light.falloff;
    light.falloff = { constant, linear: linear / factor, quadratic: quadratic / factor ** 2 };
    if (fadeStart !== undefined) light.falloff.fadeStart = fadeStart * factor;
  }
  for (const material of allMaterialsOf(scene)) {
    const { volume } = material;
    if (volume?.attenuationDistance) {
      material.volume = { ...volume, attenuationDistance: volume.attenuationDistance * factor };
    }
  }
  scaleTracks(scene, factor, ({ property }) => WORLD_LENGTHS.includes(property));
  scaleTracks(scene, factor * factor, (track) => track.property === "intensity" && isRelit(track.target));
}

function scaleTracks(scene: Scene, factor: number, isChosen: (track: Track | PropertyTrack) => boolean): void {
  for (const clip of scene.clips) {
    mapTracks(clip, (track) => isChosen(track) ? mapKeys(track, (value) => value.map((part) => part * factor)) : track);
  }
}

function scaled(attribute: Attribute, factor: number): Attribute {
  const { array, size, scale, offset } = attribute;
  if (!scale && !offset && (array instanceof Float32Array || array instanceof Float64Array)) {
    const values = array.slice();
    for (let at = 0; at < values.length; at++) values[at] *= factor;
    return { array: values, size };
  }
  return {
    ...attribute,
    scale: (scale ?? [1, 1, 1]).map((value) => value * factor),
    ...(offset && { offset: offset.map((value) => value * factor) }),
  };
}
