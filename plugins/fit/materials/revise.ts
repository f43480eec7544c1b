import { fitCurve } from "../../../core/animation/fit_curve.ts";
import { restValueOf, withProperty } from "../../../core/internal.ts";
import {
  type Holds,
  type Keys,
  type Limits,
  type Material,
  type PropertyTrack,
  sampleTrack,
  type Scene,
} from "../../../core/mod.ts";
import { linearFromStep } from "../../edits/linear_keys.ts";

type Term = Extract<PropertyTrack, { target: Material }>["property"];

/** A quarter of a step of an 8-bit colour. */
const TOLERANCE = 1e-3;

/**
 * Sets a term to what `compute` makes of the material, at rest and at every moment of every clip. `absorbed` names
 * terms that go into this one and will not be stored, whose tracks it takes over.
 */
export function revise(
  { scene, holds, limits }: { scene: Scene; holds: Holds; limits: Limits },
  material: Material,
  term: Term,
  compute: (material: Material) => readonly number[],
  absorbed: readonly Term[] = [],
): void {
  const terms: readonly string[] = holds.animation?.otherProperties?.includes(term) ? [term, ...absorbed] : [term];
  for (const clip of scene.clips) {
    const sources = clip.propertyTracks?.filter(({ target, property }) =>
      target === material && terms.includes(property)
    );
    if (!sources?.length || !restValueOf({ target: material, property: term })) continue;
    const keys = combined(
      sources,
      limits,
      (tracks, time) =>
        compute(
          tracks.reduce((state, track) => withProperty(state, track.property, sampleTrack(track, time)), material),
        ),
    );
    clip.propertyTracks = clip.propertyTracks!.filter((track) => !sources.includes(track));
    clip.propertyTracks.push({ ...keys, target: material, property: term });
  }
  Object.assign(material, withProperty(material, term, compute(material)));
}

/** Keys that follow a function of several tracks. They step if all of those do. */
function combined(
  sources: PropertyTrack[],
  limits: Limits,
  valueAt: (tracks: PropertyTrack[], time: number) => readonly number[],
): Keys {
  const steps = sources.every(({ interpolation }) => interpolation === "step");
  const tracks = sources.map((track) =>
    track.interpolation === "step" && !steps ? { ...track, ...linearFromStep(track) } : track
  );
  const breaks = Float64Array.from(new Set(tracks.flatMap(({ times }) => [...times]))).sort();
  if (!steps) {
    return fitCurve((time) => valueAt(tracks, time), { property: "scale", breaks, tolerance: TOLERANCE, limits });
  }
  const values = Float64Array.from([...breaks].flatMap((time) => valueAt(tracks, time)));
  return { interpolation: "step", times: breaks, values };
}
