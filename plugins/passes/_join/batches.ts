import { type Primitive, type Scene, streamsOf, vertexCount } from "../../../core/mod.ts";
import { Fingerprints } from "../../edits/fingerprints.ts";
import { allItemsOf } from "../../edits/native_pointers.ts";

/** Sorts things that each hold a primitive into batches that one draw call can take. */
export type Batcher = <Member extends { primitive: Primitive }>(members: Member[]) => Member[][];

export function batcherFor(scene: Scene, maxVertices: number): Batcher {
  const prints = new Fingerprints(allItemsOf(scene));
  const keyOf = (primitive: Primitive): string => {
    const attributes = streamsOf(primitive.attributes)
      .map(([name, { size }]) => name.startsWith("custom:") ? `${name} ${size}` : name).sort();
    const shading = primitive.attributes.normal ? undefined : primitive.shading ?? "flat";
    return prints.ofItem(primitive, {
      attributes,
      shading,
      indices: undefined,
      targets: undefined,
      polygons: undefined,
    });
  };
  return (members) => {
    if (members.length < 2) return members.map((member) => [member]);
    const batches: (typeof members)[] = [];
    for (const alike of Map.groupBy(members, ({ primitive }) => keyOf(primitive)).values()) {
      let vertices = 0;
      alike.forEach((member, at) => {
        const count = vertexCount(member.primitive);
        if (at === 0 || vertices + count > maxVertices) {
          batches.push([]);
          vertices = 0;
        }
        batches.at(-1)!.push(member);
        vertices += count;
      });
    }
    return batches;
  };
}
