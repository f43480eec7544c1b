import { MeshkilnError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import type { AnimationHolds, Holds, ImageHolds, MaterialHolds, NodeHolds, SkinHolds } from "./holds.ts";
import type { Narrowing } from "./profile.ts";

/** Gives a field's value from the writer's and the profile's. */
type Rule = (held: never, wanted: never) => unknown;
interface Rules {
  [field: string]: Rule | Rules;
}

const ability = (held: unknown, wanted: boolean): unknown => wanted ? held : undefined;
/** For the abilities that a writer has unless it denies them. */
const usualAbility = (held: boolean | undefined, wanted: boolean): unknown => wanted && held;
const demand = (held: boolean | undefined, wanted: boolean): unknown => held || wanted;
const ceiling = (held: number | undefined, wanted: number | false): unknown =>
  wanted === false ? held : Math.min(held ?? Infinity, wanted);
const count = (held: number | undefined, wanted: number | false): unknown => Math.min(held ?? 0, Number(wanted));
const subset = (held: readonly string[] | undefined, wanted: readonly string[] | false): unknown =>
  held?.filter((entry) => wanted && wanted.includes(entry));
/** How the engine behaves, whatever the format's other engines do. */
const habit = (_: unknown, wanted: string | false): unknown => wanted || undefined;
const fixed = (held: unknown): unknown => held;

const NODES: Record<keyof NodeHolds, Rule> = { shear: ability, mirroring: ability, visibility: ability };

const SKINS: Record<keyof SkinHolds, Rule> = {
  maxInfluences: ceiling,
  maxTriangleJoints: ceiling,
  maxJoints: ceiling,
  unweighted: ability,
  rigidSkeleton: demand,
  maxSkeletonJoints: ceiling,
  skeletonOf: fixed,
  everyMesh: demand,
  armature: demand,
};

const ANIMATION: Record<keyof AnimationHolds, Rule> = {
  properties: subset,
  otherProperties: subset,
  interpolations: subset,
  fullTracks: demand,
};

const MATERIALS: Record<keyof MaterialHolds, Rule> = {
  terms: subset,
  alwaysFirstTerms: demand,
  slots: subset,
  channels: fixed,
  textureTransforms: ability,
  wraps: subset,
  filters: usualAbility,
  emissive: ability,
  unlit: ability,
  doubleSided: ability,
  alphaMask: ability,
  alwaysBlends: demand,
  blendings: subset,
  physicalTerms: subset,
  fallback: habit,
};

const IMAGES: Record<keyof ImageHolds, Rule> = {
  types: (held: string[] | undefined, wanted: string[]) => subset(held ?? wanted, wanted),
  powerOfTwo: demand,
  maxSize: ceiling,
};

const HOLDS: Record<keyof Holds, Rule | Rules> = {
  modes: subset,
  maxVertices: ceiling,
  maxTriangles: ceiling,
  normals: ability,
  impliedShading: habit,
  tangents: ability,
  uvSets: count,
  colorSets: count,
  customAttributes: ability,
  floatStreams: demand,
  lods: ability,
  spareMeshes: ability,
  alternates: ability,
  nodes: NODES,
  morphs: ability,
  skins: SKINS,
  animation: ANIMATION,
  materials: MATERIALS,
  images: IMAGES,
  cameras: subset,
  lights: subset,
  falloffs: subset,
  extras: subset,
  native: usualAbility,
  uniqueNames: (held: string[] = [], wanted: string[] | false) => [...new Set([...held, ...wanted || []])],
  metadata: subset,
};

/** What is left of a writer's `holds` under a profile. `owner` names the profile in errors. */
export function narrowHolds(holds: Holds, narrowing: Narrowing, owner: string): Holds {
  return narrowed(holds, narrowing, HOLDS, owner);
}

function narrowed(held: object, narrowing: object, rules: Rules, owner: string): object {
  const result: Record<string, unknown> = { ...held };
  for (const [field, wanted] of Object.entries(narrowing)) {
    if (!Object.hasOwn(rules, field)) {
      const hint = didYouMean(field, Object.keys(rules));
      throw new MeshkilnError("bad-plugin", `${owner} narrows "${field}", which no format holds${hint}`);
    }
    if (wanted === undefined) continue;
    const [rule, value] = [rules[field], result[field]];
    if (typeof rule === "function") result[field] = rule(value as never, wanted as never);
    else result[field] = value && wanted ? narrowed(value, wanted, rule, owner) : undefined;
  }
  return result;
}
