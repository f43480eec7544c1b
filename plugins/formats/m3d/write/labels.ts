import { countedNames } from "../../../../core/internal.ts";
import { type Bounds, boundsOf, type Reporter, type Scene } from "../../../../core/mod.ts";
import { LABELS, type Labels } from "../native.ts";

/** The scene's labels. They follow a model that has been scaled evenly or moved, as its box shows. */
export function currentLabels(scene: Scene, reporter: Reporter): Labels | undefined {
  const labels = LABELS.get(scene);
  const before = labels?.bounds, after = before && boundsOf(scene);
  if (!before || !after) return labels;
  const [was, is] = [before, after].map(({ min, max }: Bounds) => max.map((high, k) => high - min[k]));
  const slack = 1e-3 * Math.hypot(...is), factor = Math.hypot(...is) / Math.hypot(...was);
  const near = (a: readonly number[], b: readonly number[]): boolean =>
    a.every((value, k) => Math.abs(value - b[k]) <= slack);
  if (near(before.min, after.min) && near(before.max, after.max)) return labels;
  if (!near(was.map((length) => length * factor), is)) {
    const texts = labels.groups.flatMap((group) => group.labels.map(({ text }) => ({ name: text })));
    reporter.warn(
      "stale-data",
      `the model has been turned or reshaped, but ${countedNames(texts, "label")} will point where they did`,
    );
    return labels;
  }
  const points = labels.points.map((value, at) => after.min[at % 3] + (value - before.min[at % 3]) * factor);
  return { ...labels, points };
}
