import { countedNames, FULL_LIGHT, illuminanceAt, INVERSE_SQUARE } from "../../core/internal.ts";
import { type Falloff, type Holds, type Light, type Node, poseOf, type Reporter, type Scene } from "../../core/mod.ts";
import { LitSurfaces } from "../edits/lit_surfaces.ts";

type Kinds = NonNullable<Holds["falloffs"]>;
type Fading = Pick<Light, "falloff" | "range">;

const NO_FADING: Falloff = { constant: 1, linear: 0, quadratic: 0 };
/** Instances of a light stay one light while the strengths that they need differ by less than this share. */
const SHARED_STRENGTH = 0.1;
/** A ramp that stands in for a curve ends where that has fallen to this share of its brightness. */
const RAMP_END = 1 / 16;

/** Gives the point and spot lights of `nodes` a way of fading that the target has. */
export function fitFalloffs(scene: Scene, nodes: Node[], format: string, kinds: Kinds, report: Reporter): void {
  const instances = Map.groupBy(nodes, (node) => node.light!);
  const refitted = [...instances].filter(([light]) => !restateExactly(scene, light, kinds));
  if (refitted.length === 0) return;
  const pose = poseOf(scene);
  const surfaces = new LitSurfaces(scene, pose);
  const changed: { name: string; distance: number }[] = [];
  for (const [light, users] of refitted) {
    const source = { ...light, intensity: 1 };
    const variants: { light: Light; fading: Fading; factor: number }[] = [];
    for (const node of users) {
      const distance = surfaces.medianDistance(source, pose.world.get(node)!) ?? (source.range || 2) / 2;
      const fading = fadingFor(light, kinds[0], distance);
      const ratio = illuminanceAt(source, distance) / illuminanceAt({ ...source, ...fading }, distance);
      const factor = Number.isFinite(ratio) ? ratio : 1;
      const alike = variants.find((other) =>
        Math.abs(other.factor / factor - 1) < SHARED_STRENGTH && other.fading.range === fading.range
      );
      if (alike) node.light = alike.light;
      else variants.push({ light: node.light = variants.length ? copyOf(scene, light) : light, fading, factor });
      if (light.intensity) changed.push({ name: light.name || node.name, distance });
    }
    for (const { light, fading, factor } of variants) restate(scene, light, fading, factor);
  }
  if (changed.length === 0) return;
  const distances = changed.map(({ distance }) => Number(distance.toPrecision(3))).sort((a, b) => a - b);
  const where = [...new Set([distances[0], distances.at(-1)])].join(" to ");
  const [near, far] = kinds[0] === "inverseSquare" ? ["brighter", "darker"] : ["darker", "brighter"];
  report.warn(
    "lost-light",
    `${format} lacks the falloff of ${countedNames(changed, "light")}; kept the brightness at ${where} m, ` +
      `the median distance of what is lit, so nearer surfaces may be ${near} and farther ones ${far}`,
  );
}

/** Puts a light into a kind that says the very same, if the target has one. */
function restateExactly(scene: Scene, light: Light, kinds: Kinds): boolean {
  const { falloff = INVERSE_SQUARE, range } = light;
  const { constant, linear, quadratic } = falloff;
  const ramps = falloff.fadeStart !== undefined && range !== undefined;
  if (kinds.includes("inverseSquare") && !light.falloff) return true;
  if (kinds.includes("polynomial") && (!ramps || kinds.includes("ramp"))) light.falloff ??= { ...INVERSE_SQUARE };
  else if (kinds.includes("inverseSquare") && !constant && !linear && quadratic > 0 && !ramps) {
    restate(scene, light, { falloff: undefined }, 1 / quadratic);
  } else if (kinds.includes("ramp") && constant > 0 && !linear && !quadratic && (ramps || range === undefined)) {
    restate(scene, light, { falloff: { ...falloff, constant: 1 } }, 1 / constant);
  } else return false;
  return true;
}

/** The fading of `kind` that is most like a light's own, about `distance`. */
function fadingFor(light: Light, kind: Kinds[number], distance: number): Fading {
  const { falloff: { constant, linear, quadratic } = INVERSE_SQUARE, range } = light;
  if (kind === "inverseSquare") return { falloff: undefined, range };
  if (kind === "polynomial") return { falloff: { constant, linear, quadratic }, range };
  const faint = RAMP_END * Math.min(FULL_LIGHT, illuminanceAt(light, distance));
  let end = 2 * distance;
  while (end < 1e4 * distance && illuminanceAt(light, end) > faint) end *= 1.1;
  return { falloff: { ...NO_FADING, fadeStart: distance }, range: Math.min(end, range ?? Infinity) };
}

function restate(scene: Scene, light: Light, fading: Fading, factor: number): void {
  Object.assign(light, fading, { intensity: light.intensity * factor });
  if (!light.falloff) delete light.falloff;
  if (light.range === undefined) delete light.range;
  for (const track of scene.clips.flatMap((clip) => clip.propertyTracks ?? [])) {
    if (track.target === light && track.property === "intensity") {
      track.values = track.values.map((value) => value * factor);
    }
  }
}

/** A further light that moves as the first does. */
function copyOf(scene: Scene, light: Light): Light {
  const copy = { ...light };
  for (const { propertyTracks } of scene.clips) {
    for (const track of propertyTracks?.filter(({ target }) => target === light) ?? []) {
      propertyTracks!.push(Object.assign({ ...track }, { target: copy }));
    }
  }
  return copy;
}
