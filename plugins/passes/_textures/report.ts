import { EXACT_PSNR, type PictureError } from "../../../core/image/internal.ts";
import { countedNames } from "../../../core/internal.ts";
import { counted, type Image, quote, type Reporter } from "../../../core/mod.ts";
import { listCauses } from "../../edits/images.ts";
import { FORMAT_NAMES, isPacked, keepsFloor, type Outcome, type Recipe } from "./recipe.ts";

export interface Result {
  readonly image: Image;
  /** What messages call it. */
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly recipe: Recipe;
  readonly outcome: Outcome | string;
}

export function reportResults(results: readonly Result[], factors: ReadonlySet<Image>, reporter: Reporter): void {
  const causes = (causeOf: (outcome: Outcome | string) => string | undefined): Map<Image, string> =>
    new Map(results.flatMap(({ name, image: { path }, outcome }) => {
      const cause = causeOf(outcome);
      return cause ? [[{ name, path }, cause]] : [];
    }));
  const unreadable = causes((outcome) => typeof outcome === "string" ? outcome : undefined);
  const refused = causes((outcome) => typeof outcome === "string" ? undefined : outcome.refusal);
  for (const [code, left] of [["unreadable-image", unreadable], ["unencoded-image", refused]] as const) {
    if (left.size) reporter.warn(code, `left ${counted(left.size, "image")} unchanged: ${listCauses(left)}`);
  }

  const done = results.flatMap(({ outcome, ...rest }) =>
    typeof outcome === "string" || outcome.refusal || factors.has(rest.image) ? [] : [{ ...rest, outcome }]
  );
  const note = (code: string, chosen: readonly Result[], say: (images: string) => string): void => {
    if (chosen.length) reporter.note(code, say(countedNames(chosen, "image")));
  };
  const [packed, plain] = [true, false].map((is) => done.filter(({ recipe }) => isPacked(recipe.format) === is));
  for (const { name, bytes, recipe, outcome } of packed) {
    if (!outcome.bytes) continue;
    const stored = `stored image ${quote(name)} as ${FORMAT_NAMES[recipe.format]} (${outcome.setting})`;
    const error = errorInWords(outcome.error!);
    reporter.note("encoded-image", `${stored}: ${sizeOf(bytes)} to ${sizeOf(outcome.bytes)}, ${error}`);
    if (!outcome.missesFloor) continue;
    const how = keepsFloor(outcome.error!, recipe.floor)
      ? `where it has detail, even as ${outcome.setting}`
      : `even as ${outcome.setting} (${error})`;
    const missed = `image ${quote(name)} misses the floor ${how}`;
    reporter.warn("lost-precision", `${missed}, so it may look blocky; ${cureFor(recipe)}`);
  }
  const keptAlpha = ({ outcome }: { outcome: Outcome }): boolean => outcome.keptAlpha === true;
  note("kept-alpha", plain.filter(keptAlpha), (images) => `JPEG has no alpha; stored ${images} as PNG`);
  note("kept-alpha", packed.filter(keptAlpha), (images) => `ETC1 has no alpha; stored ${images} as plain pixels`);
  const reshaped = packed.filter(({ outcome }) => outcome.reshaped);
  const rule = reshaped[0]?.recipe.format === "pvr"
    ? "PVRTC needs squares of a power of two"
    : "KTX2 needs multiples of 4";
  note("resized-image", reshaped, (images) => `${rule}; resized ${images}`);
  note(
    "kept-image",
    packed.filter(({ outcome }) => !outcome.bytes),
    (images) => `kept the original of ${images}, which is smaller; keepSmaller=false converts it anyway`,
  );
  note(
    "solid-image",
    results.filter(({ image }) => factors.has(image)),
    (images) => `turned ${images} of one colour into factors`,
  );
}

function sizeOf({ length }: Uint8Array): string {
  return length < 10_000 ? `${length} bytes` : `${Math.round(length / 1000)} kB`;
}

function errorInWords({ psnr, angle, channelError }: PictureError): string {
  return [
    psnr !== undefined && (psnr < EXACT_PSNR ? `PSNR ${psnr.toFixed(1)} dB` : "colours exact"),
    angle !== undefined && `normals off by ${angle.toFixed(2)}° on average`,
    channelError !== undefined && `channels within ${channelError} of 255`,
  ].filter(Boolean).join(", ") || "exact";
}

function cureFor({ format, codec }: Recipe): string {
  if (format === "pvr") return `codec=${codec === "astc" ? "plain" : "astc"} keeps more`;
  return codec === "etc1s" || codec === "lossy" ? "leave out codec to allow a better one" : "format=webp keeps more";
}
