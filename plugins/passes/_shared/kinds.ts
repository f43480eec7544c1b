import type { AttributeName } from "../../../core/mod.ts";

/** The kinds of stream that options tell apart. Tangents go with normals. */
export type Kind = "position" | "normal" | "uv" | "color" | "weight";

/** Undefined for joints and custom streams, whose numbers may be names and so must stay exact. */
export function kindOf(name: AttributeName): Kind | undefined {
  if (name === "tangent") return "normal";
  if (name === "weights") return "weight";
  return /^(position|normal|uv|color)\d*$/.exec(name)?.[1] as Kind | undefined;
}
