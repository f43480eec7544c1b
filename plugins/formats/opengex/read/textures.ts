import {
  createTexture,
  type Mat4,
  quote,
  type Texture,
  type TextureTransform,
  type Track,
  type Wrap,
} from "../../../../core/mod.ts";
import { lastKeyAtOrBefore } from "../../../../core/scene/sample.ts";
import { type Curve, sampleCurves } from "../shared/curve.ts";
import { restOfTexture, TEXTURE_PROPERTIES, TRANSFORMS } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { type Stack, stackMatrix } from "../shared/stack.ts";
import { wrapOf } from "../shared/vocabulary.ts";
import { breaksOf } from "./breaks.ts";
import { adopt } from "./extensions.ts";
import { addTracks, keysFor } from "./keys.ts";
import type { Reading } from "./reading.ts";
import { readStacks } from "./stacks.ts";

/** The properties that the scene has no place for, and the values at which that does not matter. */
const PLAIN = {
  x_address: "repeat clamp mirror",
  y_address: "repeat clamp mirror",
  z_address: "repeat",
  swizzle: "i",
  border: "zero",
};

const PARTS = {
  uvOffset: ({ offset }: TextureTransform): readonly number[] => offset,
  uvRotation: ({ rotation }: TextureTransform): readonly number[] => [rotation],
  uvScale: ({ scale }: TextureTransform): readonly number[] => scale,
};

export async function readTexture(structure: CustomStructure, reading: Reading): Promise<Texture> {
  const { source, context } = reading;
  const wrap = (key: string): Wrap => wrapOf(source.word(structure, key, "repeat"));
  const texture = createTexture({
    image: await context.findImage(source.string(structure)),
    uvSet: source.unsigned(structure, "texcoord") ?? 0,
    sampler: { wrapU: wrap("x_address"), wrapV: wrap("y_address") },
  });
  const unusual = Object.entries(PLAIN)
    .filter(([key, plain]) => structure.properties.has(key) && !plain.split(" ").includes(source.word(structure, key)));
  if (unusual.length) {
    TEXTURE_PROPERTIES.set(texture, new Map(unusual.map(([key]) => [key, source.word(structure, key)])));
  }

  const stack = readStacks(structure, reading).own;
  if (stack.factors.length) {
    texture.transform = transformOf(stackMatrix(stack), 0, texture, reading);
    const original = addTracks(
      stack,
      reading,
      (curves, duration) => textureTracks(texture, stack, curves, duration, reading),
    );
    TRANSFORMS.set(texture, { ...original, rest: restOfTexture(texture) });
  }
  return adopt(texture, structure, reading);
}

/**
 * A matrix for UVs whose origin is at the bottom left, as a transform of the scene's. Half a turn and a negated scale
 * cancel, so of all the rotations that would do, this takes the one nearest `near`.
 */
function transformOf(m: Mat4, near: number, { image }: Texture, { context }: Reading): TextureTransform {
  const angle = m[0] || m[1] ? Math.atan2(m[1], m[0]) : m[4] || m[5] ? Math.atan2(-m[4], m[5]) : near;
  const rotation = angle + Math.PI * Math.round((near - angle) / Math.PI);
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  if (Math.abs(m[4] * cos + m[5] * sin) > 1e-4 * Math.hypot(m[4], m[5])) {
    context.warn("lost-texture", `the transform of the texture ${quote(image.name)} shears; it will lie unslanted`);
  }
  return {
    offset: [m[12] + m[4], 1 - m[13] - m[5]],
    rotation,
    scale: [m[0] * cos + m[1] * sin, m[5] * cos - m[4] * sin],
  };
}

function textureTracks(texture: Texture, stack: Stack, curves: Curve[], duration: number, reading: Reading): Track[] {
  const breaks = breaksOf(curves, stack.factors, duration, reading.context.limits, Math.PI / 8);
  const transformAt = (time: number, near: number): TextureTransform =>
    transformOf(stackMatrix(stack, sampleCurves(curves, time)), near, texture, reading);
  let latest = texture.transform!.rotation;
  const rotations = breaks.times.map((time) => latest = transformAt(time, latest).rotation);
  const tracks = Object.entries(PARTS).map(([name, partOf]) => {
    const property = name as keyof typeof PARTS;
    const valueAt = (time: number): readonly number[] =>
      partOf(transformAt(time, rotations[lastKeyAtOrBefore(breaks.times, time)]));
    const track: Track = { target: texture, property, ...keysFor(property, valueAt, breaks, reading) };
    const rest = partOf(texture.transform!);
    const moves = track.interpolation === "cubic" ||
      track.values.some((value, at) => Math.abs(value - rest[at % rest.length]) > 1e-6 * Math.max(1, Math.abs(value)));
    return { track, moves };
  });
  // One track remains in any case, since it is what links the curves to their clip.
  const moving = tracks.filter(({ moves }) => moves);
  return (moving.length ? moving : [tracks[0]]).map(({ track }) => track);
}
