// A float32 widened to a double prints with 17 digits, of which engines keep no more than nine.
import { isObject } from "../native.ts";

/** The extensions whose numbers the writer makes. Those of any other, like extras, are the source's own. */
const OWN_NUMBERS = new Set(["KHR_lights_punctual", "KHR_texture_transform", "KHR_materials_emissive_strength"]);

/** Powers of ten are exact up to here, so a division by one gives the double that prints as that decimal. */
const MOST_DECIMALS = 22;

/** The JSON with each float32 as the shortest decimal that rounds back to it. */
export function withShortNumbers(json: unknown, areExtensions: boolean = false): unknown {
  if (typeof json === "number") return shortened(json);
  if (Array.isArray(json)) return json.map((entry) => withShortNumbers(entry));
  if (!isObject(json)) return json;
  const copy: Record<string, unknown> = { ...json };
  for (const key in copy) {
    const isForeign = areExtensions ? !OWN_NUMBERS.has(key) : key === "extras";
    if (!isForeign && copy[key] !== undefined) copy[key] = withShortNumbers(copy[key], key === "extensions");
  }
  return copy;
}

function shortened(value: number): number {
  if (Number.isInteger(value) || Math.fround(value) !== value) return value;
  // Six digits or fewer always survive a float32, so there is no need to try fewer.
  const fewest = Math.max(0, 5 - Math.floor(Math.log10(Math.abs(value))));
  for (let decimals = fewest; decimals <= MOST_DECIMALS; decimals++) {
    const scale = 10 ** decimals;
    const short = Math.round(value * scale) / scale;
    if (Math.fround(short) === value) return short;
  }
  return value;
}
