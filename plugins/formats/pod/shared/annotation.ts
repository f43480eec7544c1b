// What the writer has to say that POD has no blocks for. It is JSON at the end of the scene's user data, after the
// user's own bytes and a NUL. Nodes and materials are named by their numbers in the file.
import * as v from "valibot";
import { concatBytes, hasMagic } from "../../../../core/io/bytes.ts";
import type { Json, ReadContext } from "../../../../core/mod.ts";
import { parseJson } from "../../_shared/extras.ts";
import type { PodScene } from "../file/document.ts";
import { encodeText } from "./user_data.ts";

const OPENING = '{"meshkiln":{"version":';
const NOTES_VERSION = 1;

const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const numbers = (length: number) => v.pipe(v.array(v.pipe(v.number(), v.finite())), v.length(length));
const optionalText = v.optional(v.string());

const annotationSchema = v.object({
  version: v.literal(NOTES_VERSION),
  // These two show whether another program has changed the file since.
  nodeCount: index,
  frameCount: index,
  name: optionalText,
  metadata: v.optional(v.object({ author: optionalText, license: optionalText, description: optionalText })),
  /** Present unless the whole timeline is one unnamed clip that starts at rest. */
  clips: v.optional(v.array(v.object({
    name: v.string(),
    first: index,
    last: index,
    duration: v.pipe(v.number(), v.minValue(0), v.maxValue(1e30)),
    extras: v.optional(v.custom<Json>(() => true)),
  }))),
  /** Local transforms that are not at rest in frame 0, in metres and with quaternions as in glTF. */
  rest: v.optional(v.array(v.union([
    v.object({ node: index, matrix: numbers(16) }),
    v.object({ node: index, translation: numbers(3), rotation: numbers(4), scale: numbers(3) }),
  ]))),
  /** Added nodes that carry something for `owner`, or stand in for it as a bone. */
  helpers: v.optional(v.array(v.object({ node: index, owner: index, reversed: v.optional(v.boolean()) }))),
  /** The name of what a node carries, where that differs from the node's. */
  names: v.optional(v.array(v.object({ node: index, name: v.string() }))),
  /** Textured materials whose diffuse colour is meant to multiply the texture. */
  tinted: v.optional(v.array(index)),
});

export type Annotation = Omit<v.InferOutput<typeof annotationSchema>, "version" | "nodeCount" | "frameCount">;

/** The scene's user data with the annotation added, unless that has nothing to say. */
export function annotate(scene: PodScene, annotation: Annotation): Uint8Array | undefined {
  const { userData, nodes, frameCount = 0 } = scene;
  const said = Object.entries(annotation).filter(([key, value]) =>
    value && (key === "clips" || Object.keys(value).length > 0)
  );
  if (said.length === 0) return userData;
  const meshkiln = { version: NOTES_VERSION, nodeCount: nodes.length, frameCount, ...Object.fromEntries(said) };
  const text = encodeText(JSON.stringify({ meshkiln }));
  return userData ? concatBytes([userData, Uint8Array.of(0), text]) : text;
}

/** Separates the scene's user data from the annotation. One that does not fit the file is left out, with a warning. */
export function takeAnnotation(
  scene: PodScene,
  context: ReadContext,
): { userData?: Uint8Array; annotation: Annotation } {
  const { userData } = scene;
  const start = (userData?.lastIndexOf(0, -2) ?? -1) + 1;
  if (!userData || !hasMagic(userData, OPENING, start)) return { userData, annotation: {} };
  const json = parseJson(new TextDecoder().decode(userData.subarray(start, -1)), context.limits);
  const parsed = v.safeParse(v.object({ meshkiln: annotationSchema }), json);
  const annotation = parsed.success && fits(parsed.output.meshkiln, scene) ? parsed.output.meshkiln : undefined;
  if (!annotation) {
    const outcome = "read the timeline as one clip and kept every node";
    context.warn(
      "stale-data",
      `meshkiln's notes in the user data are of another version or no longer fit the file; ${outcome}`,
    );
  }
  return { userData: userData.subarray(0, Math.max(0, start - 1)), annotation: annotation ?? {} };
}

function fits(annotation: v.InferOutput<typeof annotationSchema>, { nodes, frameCount = 0 }: PodScene): boolean {
  const { clips = [], rest = [], helpers = [] } = annotation;
  const helperNodes = new Set(helpers.map(({ node }) => node));
  return annotation.nodeCount === nodes.length && annotation.frameCount === frameCount &&
    clips.every(({ first, last }) => first <= last && last < frameCount) &&
    rest.every(({ node }) => node < nodes.length) &&
    helpers.every(({ node, owner }) => node < nodes.length && owner < nodes.length && !helperNodes.has(owner)) &&
    nodes.every(({ parent = -1 }) => !helperNodes.has(parent));
}
