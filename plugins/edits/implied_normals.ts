import { smoothNormals } from "../../core/geometry/smooth_normals.ts";
import { type Attribute, type Primitive, valuesOf } from "../../core/mod.ts";

/** Whether its shading depends on which triangles share vertices, so that merging or splitting those would show. */
export function impliesNormals({ mode, shading, attributes }: Primitive): boolean {
  return mode === "triangles" && shading === "smooth" && !attributes.normal;
}

export function impliedNormalsOf({ attributes, indices }: Primitive): Attribute {
  return { array: smoothNormals(valuesOf(attributes.position), indices), size: 3 };
}

/** The primitive with the normals that its smooth shading implies, if it does. */
export function withImpliedNormals(primitive: Primitive): Primitive {
  if (!impliesNormals(primitive)) return primitive;
  return { ...primitive, attributes: { ...primitive.attributes, normal: impliedNormalsOf(primitive) } };
}
