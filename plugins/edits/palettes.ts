import { allocateIndices, type Attribute, type Primitive, type Skin, valuesOf } from "../../core/mod.ts";

/** A primitive, and the places in its skin of the joints that move it. */
export interface SkinnedPart {
  primitive: Primitive;
  joints: number[];
}

/** Gives parts whose skin is over the limit a smaller one. Parts share a skin where they can. */
export function narrowSkins(parts: SkinnedPart[], maxJoints: number): void {
  for (const [skin, users] of Map.groupBy(parts, ({ primitive }) => primitive.skin!)) {
    if (skin.joints.length <= maxJoints) continue;
    const allUsed = [...new Set(users.flatMap(({ joints }) => joints))].sort((a, b) => a - b);
    const palettes = Map.groupBy(users, ({ joints }) => allUsed.length <= maxJoints ? "all" : joints.join());
    for (const [key, sharers] of palettes) {
      const used = key === "all" ? allUsed : sharers[0].joints;
      // A skin needs a joint, even when no vertex has weight.
      applyPalette(skin, used.length ? used : [0], sharers.map(({ primitive }) => primitive));
    }
  }
}

function applyPalette(whole: Skin, palette: number[], primitives: Primitive[]): void {
  const skin = {
    ...whole,
    joints: palette.map((joint) => whole.joints[joint]),
    inverseBinds: palette.map((joint) => whole.inverseBinds[joint]),
  };
  const places = new Uint32Array(palette.at(-1)! + 1);
  palette.forEach((joint, place) => places[joint] = place);
  for (const primitive of primitives) {
    primitive.skin = skin;
    primitive.attributes = { ...primitive.attributes, joints: renumberJoints(primitive, places, palette.length) };
  }
}

function renumberJoints({ attributes }: Primitive, places: Uint32Array, count: number): Attribute {
  const { array: joints, size } = attributes.joints!;
  const weights = valuesOf(attributes.weights!);
  const array = count <= 0x100 ? new Uint8Array(joints.length) : allocateIndices(joints.length, count);
  for (let at = 0; at < array.length; at++) {
    if (weights[at] > 0 && joints[at] < places.length) array[at] = places[joints[at]];
  }
  return { array, size };
}
