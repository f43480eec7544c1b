// The background and ambient colours. They reach other formats in the scene's extras, as linear RGB.
import { linearColor, srgbColor } from "../../../../core/internal.ts";
import type { Json, Limits, Scene } from "../../../../core/mod.ts";
import { isRecord } from "../../_shared/extras.ts";
import type { Numbers, PodScene } from "../file/document.ts";
import { COLORS_AS_READ, SCENE_COLORS } from "../native.ts";
import { storedExtrasOf } from "./user_data.ts";

const FIELDS = ["clearColor", "ambientColor"] as const;

type Colors = Pick<PodScene, typeof FIELDS[number]>;

/** Some exporters leave uninitialized memory here: NaN, or tiny or huge numbers. */
function isVisible(color: Numbers | undefined): color is Numbers {
  const parts = Array.from(color ?? []);
  return parts.every((part) => part >= 0 && part < 1e3) && parts.some((part) => part > 1e-6);
}

const objectIn = (extras?: Json): Record<string, Json> | undefined => isRecord(extras) ? extras : undefined;

/** Call it once the scene has the extras from its user data, which are never overwritten. */
export function readSceneColors(scene: Scene, file: PodScene): void {
  const { clearColor, ambientColor } = file;
  if (![clearColor, ambientColor].some((color) => Array.from(color ?? []).some(Boolean))) return;
  const visible = FIELDS.filter((field) => isVisible(file[field]));
  const extras = scene.extras === undefined ? {} : objectIn(scene.extras);
  const shown = visible.filter((field) => extras && !(field in extras));
  for (const field of shown) scene.extras = { ...objectIn(scene.extras), [field]: [...linearColor(file[field]!)] };
  COLORS_AS_READ.set(scene, Object.fromEntries(shown.map((field) => [field, `${linearColor(file[field]!)}`])));
  SCENE_COLORS.set(scene, { clearColor, ambientColor }, shown.length === visible.length);
}

/** The colours to store. Those in the extras are taken out, unless the source had them in its user data. */
export function takeSceneColors(scene: Scene, limits: Limits): Colors {
  const colors: Colors = {};
  const authored = objectIn(storedExtrasOf(scene, limits));
  for (const field of FIELDS) {
    colors[field] = SCENE_COLORS.get(scene)?.[field] ?? [0, 0, 0];
    const { [field]: given, ...others } = objectIn(scene.extras) ?? {};
    const isColor = Array.isArray(given) && given.length === 3 && given.every((part) => typeof part === "number");
    if (!isColor || authored?.[field] !== undefined || !isVisible(srgbColor(given))) continue;
    if (`${given}` !== COLORS_AS_READ.get(scene)?.[field]) colors[field] = srgbColor(given);
    scene.extras = authored || Object.keys(others).length ? others : undefined;
  }
  return colors;
}
