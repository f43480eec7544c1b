import { counted, type Mesh, type Primitive, quote } from "../../../core/mod.ts";

/** A copy of a mesh whose primitives, at every level of detail, went through `change`. */
export function mapPrimitives(mesh: Mesh, change: (primitive: Primitive) => Primitive): Mesh {
  const mapLevel = (level: Primitive[]): Primitive[] => level.map((primitive) => ({ ...change(primitive) }));
  return { ...mesh, primitives: mapLevel(mesh.primitives), lods: mesh.lods.map(mapLevel) };
}

/** A count with the first name, for a message: `3 meshes ("hat" and others)`. */
export function countedNames(items: Iterable<{ name: string }>, singular: string, plural?: string): string {
  const all = [...items];
  const name = all.find((item) => item.name)?.name;
  const count = counted(all.length, singular, plural);
  return name ? `${count} (${quote(name)}${all.length > 1 ? " and others" : ""})` : count;
}
