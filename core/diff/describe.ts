import { quote } from "../diagnostics.ts";
import type { Deviation } from "./types.ts";

const LABELS: Partial<Record<string, string>> = {
  part: "a small part",
  facets: "flat or smooth shading",
  tangent: "the tangent of a normal map",
  mapping: "the place or wrapping of a map",
  shade: "a dark colour",
};

/** A deviation in words. */
export function describeDeviation(deviation: Deviation): string {
  const { measure, aspect = "", subject, hidden, amount, allowed, mesh, clip, time } = deviation;
  const short = (value: number): number => Number(value.toPrecision(3));
  const inUnit = (value: number): string =>
    measure === "surface"
      ? `${short(value * 100)}%`
      : measure === "normal"
      ? `${short(value * 180 / Math.PI)}°`
      : `${short(value)}`;
  const scale = measure === "surface" ? " of the diagonal" : "";
  const isOptic = aspect === "light" || aspect === "camera";
  const where = isOptic ? "" : ` on ${hidden ? "hidden " : ""}mesh ${quote(mesh)}`;
  const when = clip === undefined ? "at rest" : `in clip ${quote(clip)} at ${short(time!)} s`;
  const what = isOptic ? aspect : LABELS[aspect] ?? measure;
  const by = `${inUnit(amount)}${scale} (${inUnit(allowed)} allowed)`;
  return `${what} differs by ${by}${where} ${when}${subject ? `, in ${subject}` : ""}`;
}
