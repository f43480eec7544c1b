// Words for what only AWD holds. Writing another format repeats them, with the name of their owner.
import { defineNative, type Item, quote } from "../../../../core/mod.ts";
import type { AwdMethod, AwdValue } from "../native.ts";

export function nameLoss(owner: Pick<Item, "native">, kind: string, effect: string): void {
  defineNative<true>("awd", kind, { effect }).set(owner, true);
}

/** The first few names, for use within a kind. */
export function listed(items: readonly { name: string }[]): string {
  return items.slice(0, 3).map(({ name }) => quote(name)).join(", ") + (items.length > 3 ? " and more" : "");
}

/** For a block that becomes no object of the scene. */
export function nameLostExtras(owner: Pick<Item, "native">, what: string, block?: Pick<Item, "extras">): void {
  if (block?.extras !== undefined) nameLoss(owner, `${what} attributes`, "the application misses them");
}

const EFFECTS: readonly [type: RegExp, effect: string][] = [
  [/^envMapAmbient/, "the surroundings no longer tint the shade"],
  [/^lightMap/, "baked light is missing"],
  [/^(depth|gradient|wrap|cel)Diffuse|^subsurface/, "shading is plain"],
  [/Specular$/, "highlights are plain"],
  [/^heightMap/, "bumps differ"],
  [/^simpleWater/, "the second layer of ripples is missing"],
  [/^color/, "colours differ"],
  [/^refraction/, "nothing shows through"],
  [/nvMap$/, "reflections differ"],
  [/^projective/, "the projected picture is missing"],
  [/^rimLight/, "edges do not glow"],
  [/^alphaMask/, "masked parts show"],
  [/^outline/, "the outline is missing"],
  [/^fog/, "distant parts stay clear"],
  [/Shadow$/, "no shadows fall on it"],
];

export function nameLostMethod(owner: Item, method: AwdMethod): void {
  const effect = EFFECTS.find(([type]) => type.test(method.type))?.[1] ?? "its effect, which is unknown, is missing";
  nameLoss(owner, inWords(method), effect);
}

/** A method with its settings, so that it can be made again in another engine. */
export function inWords({ type, properties, light }: AwdMethod, depth = 0): string {
  return `${type} method${light ? ` for ${quote(light.name)}` : ""}${
    depth > 1 ? "" : settingsInWords(properties, depth)
  }`;
}

export function settingsInWords(settings: Record<string, AwdValue | undefined>, depth = 0): string {
  const valueOf = (name: string, value: AwdValue): string => {
    if (Array.isArray(value)) return value.slice(0, 20).map((item) => valueOf("", item)).join(" ");
    if (typeof value === "object") return "properties" in value ? inWords(value, depth + 1) : quote(value.name);
    if (typeof value !== "number") return typeof value === "string" ? quote(value) : String(value);
    return /color|offset/i.test(name) ? `#${value.toString(16).padStart(6, "0")}` : String(+value.toPrecision(4));
  };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined).slice(0, 8);
  return given.length ? ` (${given.map(([name, value]) => `${name} ${valueOf(name, value!)}`).join(", ")})` : "";
}
