import type { Limits } from "../limits.ts";
import type { Node, Scene } from "../scene/model.ts";
import { descendantsOf, imagesOf, materialsOf } from "../scene/walk.ts";
import { checkOf } from "./checks.ts";
import { compareOptics } from "./compare_optics.ts";
import { compareSurfaces } from "./compare_surfaces.ts";
import { drawsOf } from "./draws.ts";
import { Looks } from "./looks.ts";
import { pairClips } from "./moments.ts";
import type { Naming } from "./naming.ts";
import { opticNodesOf } from "./optics.ts";
import { Pictures } from "./pictures.ts";
import { planSurfaces } from "./plan.ts";
import { type Finding, Work } from "./tally.ts";
import type { Deviation, Difference } from "./types.ts";

export { describeDeviation } from "./describe.ts";

export const isExcessive = ({ amount, allowed }: Deviation): boolean => amount > allowed;

type Comparison = Omit<Difference, "details"> & { details: Finding[] };

/** Whether a scene has anything to compare. */
export function hasContent(scene: Scene): boolean {
  const draws = ({ mesh }: Node): boolean => mesh?.primitives.some(({ indices }) => indices.length > 0) ?? false;
  return opticNodesOf(scene).length > 0 || descendantsOf(scene.roots).some(draws);
}

/** Compares two scenes by what they draw, at rest and through every clip. With a `naming`, findings say if they were named. */
export async function diffScenes(
  a: Scene,
  b: Scene,
  tolerance: number,
  limits: Limits,
  naming?: Naming,
): Promise<Comparison> {
  const pictures = new Pictures([a, b].map(imagesOf));
  // Which channel an opacity map reads may depend on its pixels.
  const hasOpacityMap = [a, b].flatMap(materialsOf).some(({ textures }) => textures.opacity);
  if (!pictures.areShared || hasOpacityMap) await pictures.decode(limits);
  const difference = await compare([a, b], pictures, tolerance, limits, naming);
  // A guess makes pictures differ entirely, so one that decided anything is among the findings.
  const isGuess = ({ measure, aspect, amount }: Deviation): boolean =>
    measure === "texture" || (measure === "shading" && aspect !== "light" && aspect !== "camera" && amount >= 1 / 3);
  if (!pictures.hasGuessed || !difference.details.some(isGuess)) return difference;
  await pictures.decode(limits);
  return compare([a, b], pictures, tolerance, limits, naming);
}

async function compare(
  scenes: [Scene, Scene],
  pictures: Pictures,
  tolerance: number,
  limits: Limits,
  naming?: Naming,
): Promise<Comparison> {
  const work = new Work(limits);
  const pairs = pairClips(scenes[0].clips, scenes[1].clips);
  const [shown, hidden] = [true, false].map((visible) =>
    planSurfaces(scenes, scenes.map((scene) => drawsOf(scene, visible, limits)), pairs, work)
  );
  for (const { draws } of naming ? [shown, hidden] : []) {
    draws.forEach((list, side) => list.forEach((draw) => draw.named = naming!.ofDraw(draw, side === 0)));
  }
  const context = { tolerance, work, looks: new Looks(scenes, pairs, pictures, work) };
  const { findings, diagonal, landmarks } = await compareSurfaces(shown, context);
  const unseen = await compareSurfaces(hidden, context, diagonal);
  const details = worstFirst([
    ...findings,
    ...unseen.findings.map((found) => ({ ...found, hidden: true })),
    ...compareOptics(scenes, { pairs, landmarks: [...landmarks, ...unseen.landmarks], tolerance, work }, naming),
  ], tolerance);
  const deviations = [...Map.groupBy(details, ({ measure }) => measure).values()].map(([worst]) => worst);
  const empty = !scenes.some(hasContent);
  return { same: !details.some(isExcessive), deviations, details, diagonal, ...empty && { empty } };
}

export function worstFirst(findings: readonly Finding[], tolerance: number): Finding[] {
  return findings.toSorted((first, second) => seriousnessOf(second, tolerance) - seriousnessOf(first, tolerance) || 0);
}

function seriousnessOf(found: Deviation, tolerance: number): number {
  const { measure, aspect, hidden, amount, allowed } = found;
  // Once the surfaces have parted, other deviations are mostly consequences of that.
  if (measure === "surface" && amount > allowed) return (hidden ? 1e100 : 1e200) * (aspect ? 1e-50 : amount);
  return aspect === "part" ? tolerance * amount / allowed : amount / checkOf(found).allowance;
}
