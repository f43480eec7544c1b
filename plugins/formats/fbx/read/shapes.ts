// Blend shapes. A channel has one weight and one or more shapes, each of which becomes a morph target.
import { gather } from "../../../../core/internal.ts";
import type { MorphTarget, NumberArray } from "../../../../core/mod.ts";
import { arrayIn, faultAt, numberIn } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import type { Surface } from "./geometry.ts";
import { AT_REST, type Formula, type Reading } from "./reading.ts";

/** Adds the targets to the surface's primitives, and returns their names and weights. */
export async function addShapes(
  geometry: FbxObject,
  surface: Surface,
  reading: Reading,
): Promise<{ names: string[]; weights: Formula }> {
  const names: string[] = [];
  const atRest: number[] = [], moving: { first: number; formula: Formula }[] = [];
  const channels = geometry.inputsOf("Deformer", "BlendShape").flatMap((deformer) =>
    deformer.inputsOf("Deformer", "BlendShapeChannel").map((channel) => ({ deformer, channel }))
  );
  for (const { deformer, channel } of channels) {
    const shapes = channel.inputsOf("Geometry", "Shape");
    const fullWeights = await arrayIn(channel.record, "FullWeights");
    // Blender stores the shape's vertex group there, where others say at which weight each shape is reached.
    const mask = reading.blender && shapes.length === 1 ? fullWeights : undefined;
    const stops = shapes.map((_, at) => (mask ? undefined : fullWeights?.[at]) ?? 100);
    for (const [at, shape] of shapes.entries()) {
      names.push(at === shapes.length - 1 ? nameOf(channel, deformer) || shape.name : shape.name);
      await addShape(shape, mask, surface);
    }
    const rest = [numberIn(channel.record, "DeformPercent") ?? 0];
    const ladder = [...new Set([0, ...stops])].sort((a, b) => a - b);
    const formula: Formula = (at) => sharesAt(at(channel, "DeformPercent", rest)[0], stops, ladder);
    if (channel.isAnimated("DeformPercent")) moving.push({ first: atRest.length, formula });
    if (ladder.length > 2) reading.inBetweens.set(channel, Float64Array.from(ladder.slice(1, -1)));
    for (const share of formula(AT_REST)) atRest.push(share);
  }
  const weights: Formula = (at) => {
    const all = atRest.slice();
    for (const { first, formula } of moving) formula(at).forEach((share, k) => all[first + k] = share);
    return all;
  };
  return { names, weights };
}

/** Maya puts the deformer's name before the channel's. */
function nameOf({ name }: FbxObject, deformer: FbxObject): string {
  return name.startsWith(`${deformer.name}.`) ? name.slice(deformer.name.length + 1) : name;
}

async function addShape(shape: FbxObject, mask: NumberArray | undefined, surface: Surface): Promise<void> {
  const points = await arrayIn(shape.record, "Indexes") ?? [];
  const targets = surface.parts.map((): MorphTarget => ({}));
  for (const [name, stream] of [["Vertices", "position"], ["Normals", "normal"]] as const) {
    const deltas = await arrayIn(shape.record, name) ?? new Float32Array();
    if (stream === "normal" && !deltas.some(Boolean)) continue;
    if (deltas.length < points.length * 3) {
      throw faultAt(shape.record, shape.label, `has ${deltas.length / 3} ${name} for ${points.length} points`);
    }
    const array = new Float32Array(surface.pointCount * 3);
    for (let at = 0; at < points.length; at++) {
      const share = mask?.length === points.length ? mask[at] / 100 : 1;
      for (let k = 0; k < 3; k++) array[points[at] * 3 + k] += deltas[at * 3 + k] * share;
    }
    surface.parts.forEach(({ primitive, points }, at) => {
      if (primitive.attributes[stream]) targets[at][stream] = gather({ array, size: 3 }, points);
    });
  }
  surface.parts.forEach(({ primitive }, at) => primitive.targets.push(targets[at]));
}

/** A weight blends the two shapes around it, of which the base is one, at 0. Beyond the last it carries on. */
function sharesAt(weight: number, stops: number[], ladder: number[]): number[] {
  const above = ladder.findIndex((stop) => stop > weight);
  const step = above < 0 ? ladder.length - 1 : Math.max(1, above);
  const [low, high] = [ladder[step - 1], ladder[step]];
  const share = (weight - low) / (high - low);
  return stops.map((stop, at) =>
    !stop || stops[at + 1] === stop ? 0 : stop === high ? share : stop === low ? 1 - share : 0
  );
}
