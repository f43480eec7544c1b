import type { Diagnostic } from "../diagnostics.ts";
import { checkOf } from "../diff/checks.ts";
import { describeDeviation, diffScenes, hasContent, isExcessive, worstFirst } from "../diff/mod.ts";
import { Naming } from "../diff/naming.ts";
import type { Finding } from "../diff/tally.ts";
import type { Deviation } from "../diff/types.ts";
import { MeshkilnError } from "../errors.ts";
import type { Format } from "../plugin/format.ts";
import type { Scene } from "../scene/model.ts";
import { type Encoded, readBack } from "./encoded.ts";
import type { Job } from "./job.ts";
import { type Reach, reachOf, type Remake, type Stretch, stretchesOf } from "./remakes.ts";

interface Verification {
  format: Format;
  tolerance: number;
  file?: string;
  /** What reading the input reported. Those losses are not in `original` either, so they explain nothing. */
  fromReading?: readonly Diagnostic[];
  remakes?: readonly Remake[];
}

type Compare = (a: Scene, b: Scene) => Promise<Finding[]>;

/**
 * Reads an output back before it is stored, and throws unless it draws like `original`. Formats differ in what they
 * hold, so some kinds of loss pass once a warning of that kind has named them in that object, and the closing note says so.
 */
export async function verifyOutput(
  job: Job,
  original: Scene,
  encoded: Encoded,
  { format, tolerance, file, fromReading = [], remakes = [] }: Verification,
): Promise<void> {
  const scene = await readBack(job, encoded, format).catch((cause) => {
    throw new MeshkilnError("verify-failed", `the output cannot be read back: ${cause.message}`, { file, cause });
  });
  const warnings = job.log.entries.filter((entry) => entry.severity === "warning" && !fromReading.includes(entry));
  const compare: Compare = async (a, b) =>
    (await diffScenes(a, b, tolerance, job.limits, new Naming(warnings, a))).details;
  const compareAtRest: Compare = (a, b) => compare({ ...a, clips: [] }, { ...b, clips: [] });
  // Clips that a pass made are compared from that pass onward.
  const whole = { start: original, end: scene, remakes }, stretches = stretchesOf(whole, "clips");
  const outcomes = stretches.length > 1 ? [await compareStretch(whole, compareAtRest)] : [];
  for (const stretch of stretches) outcomes.push(await compareStretch(stretch, compare));
  const details = worstFirst(outcomes.flatMap(({ details }) => details), tolerance);
  const skipped = new Set(outcomes.flatMap(({ skipped }) => skipped));
  const warned = new Set(warnings.map(({ code }) => code));
  const excessive = details.filter(isExcessive);
  const unnamed = excessive.find((found) => !found.named && !broadCausesOf(found).some((code) => warned.has(code)));
  if (unnamed) throw new MeshkilnError("verify-failed", `nothing was written: ${describeDeviation(unnamed)}`, { file });

  const report = job.log.reporter({ file });
  if (!hasContent(original) || !hasContent(scene)) {
    const side = hasContent(original) ? "output" : "input";
    report.warn("nothing-compared", `the ${side} has no mesh, light or camera in its scene to compare`);
    return job.enforceStrict(file);
  }
  const topics = new Set(excessive.map((found) => found.hidden ? "hidden meshes" : checkOf(found).topic));
  const listed = (words: Set<string>): string => new Intl.ListFormat("en-GB").format(words);
  const passesOf = (...reaches: Reach[]): string =>
    listed(new Set(remakes.filter(({ reach }) => reaches.includes(reach)).map(({ pass }) => pass)));
  const pictures = skipped.has("maps") ? "materials, UVs and pictures" : skipped.has("pixels") && "pictures";
  const exceptions = [
    pictures && `the ${pictures} that ${passesOf("pixels", "maps")} remade`,
    skipped.has("tangents") && "the new tangents",
    topics.size && `${listed(topics)}, as warned`,
  ].filter(Boolean);
  const apart = (stretches.length > 1 ? ` with the clips that ${passesOf("clips")} made` : "") +
    (exceptions.length ? `, apart from ${exceptions.join(", and from ")}` : "");
  const largest = details.find((found) => !isExcessive(found));
  report.note("verified", `it draws like the input${apart}${largest ? `; ${describeDeviation(largest)}` : ""}`);
}

/** Where its ends differ in something that a step remade, that step is left out for it, and `skipped` tells so. */
async function compareStretch(stretch: Stretch, compare: Compare): Promise<{ details: Finding[]; skipped: Reach[] }> {
  let details = await compare(stretch.start, stretch.end);
  const skipped: Reach[] = [];
  for (const reach of ["pixels", "maps", "tangents"] as const) {
    const isOfReach = (found: Deviation): boolean => reachOf(found) === reach;
    const parts = stretchesOf(stretch, reach);
    if (parts.length === 1 || !details.filter(isOfReach).some(isExcessive)) continue;
    details = details.filter((found) => !isOfReach(found));
    for (const { start, end } of parts) details.push(...(await compare(start, end)).filter(isOfReach));
    skipped.push(reach);
  }
  return { details, skipped };
}

/** The codes of the warnings that explain a deviation whatever they name, since a clip or a parent reaches far. */
function broadCausesOf(found: Deviation): string[] {
  const { aspect } = found;
  const isInMotion = found.clip !== undefined;
  return [
    ...found.hidden && found.measure === "surface" ? ["lost-visibility", "lost-mesh"] : [],
    ...isInMotion && (found.hidden || ["part", "mapping", "light", "camera"].includes(aspect!))
      ? ["lost-animation", "lost-precision"]
      : [],
  ];
}
