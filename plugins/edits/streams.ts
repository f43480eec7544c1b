import { type Attribute, type AttributeName, type MorphTarget, primitivesOf, type Scene } from "../../core/mod.ts";

/** Replaces one stream, and its morph deltas, in every primitive. Streams that were shared still are. */
export function mapStream(scene: Scene, name: AttributeName, change: (attribute: Attribute) => Attribute): void {
  const known = new Map<Attribute["array"], Map<string, Attribute>>();
  const changed = <Streams extends MorphTarget>(streams: Streams): Streams => {
    const attribute = streams[name];
    if (!attribute) return streams;
    const { array, size, normalized, scale, offset } = attribute;
    const readings = known.get(array) ?? new Map<string, Attribute>();
    const key = [size, normalized, scale, offset].join(" ");
    if (!readings.has(key)) known.set(array, readings.set(key, change(attribute)));
    return { ...streams, [name]: readings.get(key) };
  };
  for (const primitive of primitivesOf(scene)) {
    primitive.attributes = changed(primitive.attributes);
    primitive.targets = primitive.targets.map(changed);
  }
}
