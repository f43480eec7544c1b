// How a material mixes with what lies behind it, in both directions.
import type { Blending, Material } from "../../../../core/mod.ts";
import { pick, type PodMaterial } from "../file/document.ts";
import { Blend, BLENDING_FLAG } from "../file/enums.ts";
import { CUSTOM_BLENDING, SOURCE_MATERIAL } from "../native.ts";

type Mode = Blending | "opaque" | "blend";

/** The source and destination factors of each mode. The first pair of a mode is the one that is written. */
const FACTORS: readonly [Mode, number, number][] = [
  ["opaque", Blend.one, Blend.zero],
  ["blend", Blend.sourceAlpha, Blend.oneMinusSourceAlpha],
  ["add", Blend.sourceAlpha, Blend.one],
  ["add", Blend.one, Blend.one],
  ["multiply", Blend.destinationColor, Blend.zero],
  ["multiply", Blend.zero, Blend.sourceColor],
  ["multiply", Blend.destinationColor, Blend.oneMinusSourceAlpha],
];

const FIELDS = [
  "flags",
  "blendSourceRgb",
  "blendSourceAlpha",
  "blendDestinationRgb",
  "blendDestinationAlpha",
  "blendOperationRgb",
  "blendOperationAlpha",
  "blendColor",
  "blendFactor",
] as const;

/** Undefined for a function that the scene has no word for. */
function modeOf(record: PodMaterial): Mode | undefined {
  const { flags = 0, blendSourceRgb = Blend.one, blendDestinationRgb = Blend.zero } = record;
  if ((flags & BLENDING_FLAG) === 0) return "opaque";
  if ((record.blendOperationRgb ?? Blend.add) !== Blend.add) return undefined;
  return FACTORS.find(([, source, destination]) => source === blendSourceRgb && destination === blendDestinationRgb)
    ?.[0];
}

function modeInScene(record: PodMaterial): Mode {
  const mode = modeOf(record) ?? "blend";
  const isSeeThrough = (record.opacity ?? 1) < 1 || (record.opacityTexture ?? -1) >= 0;
  return mode === "opaque" && isSeeThrough ? "blend" : mode;
}

/** Opacity counts only through a factor that uses it. */
function ignoresOpacity(record: PodMaterial): boolean {
  const mode = modeOf(record);
  return (mode === "add" || mode === "multiply") && record.blendSourceRgb !== Blend.sourceAlpha &&
    record.blendDestinationRgb !== Blend.oneMinusSourceAlpha;
}

export function readBlending(material: Material, record: PodMaterial): void {
  const mode = modeOf(record);
  if (mode !== "opaque" || material.baseColor[3] < 1 || material.textures.opacity) material.alphaMode = "blend";
  if (mode === "opaque" || mode === "blend") return;
  if (mode) material.blending = mode;
  const [red, green, blue] = material.baseColor;
  if (ignoresOpacity(record)) material.baseColor = [red, green, blue, 1];
  CUSTOM_BLENDING.set(material, pick(record, FIELDS), mode !== undefined);
}

export function writeBlending(material: Material): PodMaterial {
  const mode = material.blending ?? (material.alphaMode === "opaque" ? "opaque" : "blend");
  const opacity = mode === "opaque" ? 1 : material.baseColor[3];
  const source = SOURCE_MATERIAL.get(material), stored = { ...source, ...CUSTOM_BLENDING.get(material) };
  // While the mode is as it was read, a script's change to the native functions is in force.
  const holds = modeInScene(source ?? {}) === mode || modeInScene(stored) === mode;
  if (holds && !(ignoresOpacity(stored) && material.blending && opacity < 1)) {
    const kept = source && ignoresOpacity(source) && material.blending ? source.opacity ?? 1 : opacity;
    return { opacity: kept, ...fieldsFor("opaque", 1), ...pick(stored, FIELDS) };
  }
  return { opacity, ...fieldsFor(mode, opacity) };
}

function fieldsFor(mode: Mode, opacity: number): PodMaterial {
  const choices = FACTORS.filter(([each]) => each === mode);
  // Only the last way to multiply lets opacity weaken it.
  const [, source, destination] = choices.at(mode === "multiply" && opacity < 1 ? -1 : 0)!;
  return {
    flags: mode === "opaque" ? 0 : BLENDING_FLAG,
    blendSourceRgb: source,
    blendSourceAlpha: source,
    blendDestinationRgb: destination,
    blendDestinationAlpha: destination,
    blendOperationRgb: Blend.add,
    blendOperationAlpha: Blend.add,
    blendColor: [0, 0, 0, 0],
    blendFactor: [0, 0, 0, 0],
  };
}
