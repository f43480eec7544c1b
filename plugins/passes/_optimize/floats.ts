import {
  type Attribute,
  fullScale,
  type MorphTarget,
  primitivesOf,
  remembered,
  type Scene,
  streamsOf,
} from "../../../core/mod.ts";
import { type Kind, kindOf } from "../_shared/kinds.ts";
import { serialOf } from "../../edits/sharing.ts";

/** The nearest multiples of `step`, a power of two. Such floats end in zero bytes, which compress. */
export function roundedTo<Values extends Attribute["array"]>(values: Values, step: number): Values {
  const rounded = values.slice() as Values;
  // Adding 0 turns -0 into 0.
  for (let at = 0; at < rounded.length; at++) rounded[at] = Math.round(rounded[at] / step) * step + 0;
  return rounded;
}

/** Rounds the UVs and normal deltas that are too wide for integers, to the precision that integers would have had. */
export function roundWideStreams(scene: Scene, bits: { uvBits: number; normalBits: number }): void {
  const uv = bits.uvBits && 2 ** -bits.uvBits, normal = bits.normalBits && 2 ** (1 - bits.normalBits);
  const known = new Map<string, Attribute>();
  const rounded = <Streams extends MorphTarget>(streams: Streams, steps: { [K in Kind]?: number }): Streams =>
    Object.fromEntries(
      streamsOf(streams).map(([name, attribute]) => {
        const kind = kindOf(name), step = kind && steps[kind];
        if (!step || fullScale(attribute.array) || attribute.scale) return [name, attribute];
        const round = (): Attribute => ({ ...attribute, array: roundedTo(attribute.array, step) });
        return [name, remembered(known, `${serialOf(attribute)} ${step}`, round)];
      }),
    ) as Streams;
  for (const primitive of primitivesOf(scene)) {
    primitive.attributes = rounded(primitive.attributes, { uv });
    primitive.targets = primitive.targets.map((target) => rounded(target, { uv, normal }));
  }
}
