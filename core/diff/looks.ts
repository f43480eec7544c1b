// Compares all that holds for a whole draw: its material, the tracks that move that, and when it shows.
import { quote } from "../diagnostics.ts";
import { remembered } from "../remembered.ts";
import type { Material, Native, PropertyTarget, PropertyTrack, Scene, Texture } from "../scene/model.ts";
import { restValueOf } from "../scene/properties.ts";
import { sampleTrack } from "../scene/sample.ts";
import { itemsOf } from "../scene/walk.ts";
import { ANIMATION, CHECKS, NATIVE, TEXTURE, VISIBILITY } from "./checks.ts";
import type { Draw } from "./draws.ts";
import { compareMaps, slotsOf } from "./maps.ts";
import { ABSENT_TERMS, compareTerms, standInsOf, termGap, type Worn } from "./materials.ts";
import { type ClipPair, keyWorkOf, nameOf, TIME_ROUNDING, timesOf } from "./moments.ts";
import { holdsMaterial, nativeGaps, ownDataOf, type Pointers } from "./native_data.ts";
import type { Pictures } from "./pictures.ts";
import { Gaps, largestGap, type Work } from "./tally.ts";

/** How a draw of the first asset differs from one of the second, wherever on them. */
export interface Contrast {
  readonly gaps: Gaps;
  /** See `standInsOf`. */
  readonly standIns: readonly number[];
  /** The maps that both have. */
  readonly maps: readonly [Texture, Texture][];
}

type TracksByTarget = Map<unknown, Map<ClipPair, PropertyTrack[]>>;

const ABSENT: Partial<Record<string, readonly number[]>> = { ...ABSENT_TERMS, strength: [1] };

export class Looks {
  readonly #pictures: Pictures;
  readonly #work: Work;
  readonly #tracks: TracksByTarget[];
  readonly #pointers: Pointers;
  readonly #numbers = new Map<unknown, number>();
  readonly #looks = new Map<Draw, number>();
  readonly #contrasts = new Map<number, Map<number, Contrast>>();
  /** The materials that are being compared, since native data may lead back to them. */
  readonly #open = new Set<Material>();

  constructor(scenes: readonly Scene[], pairs: readonly ClipPair[], pictures: Pictures, work: Work) {
    [this.#pictures, this.#work] = [pictures, work];
    this.#tracks = scenes.map((_, side) => tracksByTarget(pairs, side));
    const kinds = new Map<unknown, string>();
    for (const [kind, items] of scenes.flatMap((scene) => Object.entries(itemsOf(scene)))) {
      for (const item of items) kinds.set(item, kind);
    }
    this.#pointers = {
      kinds,
      materials: (a, b) => this.#wholeGap(a, b),
      images: (a, b) =>
        Math.max(...[0, 1, 2, 3].map((channel) => pictures.gap({ image: a, channel }, { image: b, channel }))),
    };
  }

  contrast(a: Draw, b: Draw): Contrast {
    const row = remembered(this.#contrasts, this.#lookOf(a), () => new Map());
    return remembered(row, this.#lookOf(b), () => {
      const contrast = this.#compareMaterials(a, b);
      const [own, other] = [a, b].map((draw) => this.#variantsOf(draw));
      for (const [label, amount] of nativeGaps(own, other, this.#pointers)) contrast.gaps.raise(NATIVE, amount, label);
      this.#compareTracks([a.node, b.node], [a, b], VISIBILITY, () => `node ${quote(a.node.name)}`, contrast.gaps);
      return contrast;
    });
  }

  /** A number that draws share when they contrast alike with any other. */
  #lookOf(draw: Draw): number {
    const numberOf = (key: unknown): number => remembered(this.#numbers, key, () => this.#numbers.size);
    return remembered(this.#looks, draw, () => {
      const { material, node, primitive, unit } = draw;
      const hasTracks = this.#tracks.some((tracks) => tracks.has(node));
      const traits = [material, draw.isFallback, hasTracks && node, this.#variantsOf(draw).length > 0 && primitive];
      return numberOf(`${traits.map(numberOf)} ${material.volume && unit}`);
    });
  }

  #variantsOf({ primitive }: Draw): Native[] {
    return ownDataOf(primitive).filter(({ value }) => holdsMaterial(value, this.#pointers));
  }

  #compareMaterials(own: Worn, other: Worn): Contrast {
    const [a, b, gaps] = [own.material, other.material, new Gaps()];
    const name = (): string => `material ${quote(a.name || b.name)}`;
    this.#work.spend(100);
    const standIns = standInsOf(a, b);
    const slots = slotsOf(a, b, this.#tracks[0].has(a) && this.#tracks[1].has(b));
    const maps = slots.filter((slot) => a.textures[slot] && b.textures[slot])
      .map((slot): [Texture, Texture] => [a.textures[slot]!, b.textures[slot]!]);
    compareTerms(own, other, gaps);
    compareMaps(a, b, slots, this.#pictures, standIns, gaps);
    for (const targets of [[a, b], ...maps]) {
      for (const [label, amount] of nativeGaps(ownDataOf(targets[0]), ownDataOf(targets[1]), this.#pointers)) {
        gaps.raise(NATIVE, amount, `the ${label} of ${name()}`);
      }
      this.#compareTracks(targets, [own, other], ANIMATION, name, gaps);
    }
    return { gaps, standIns, maps };
  }

  /** One amount for two materials that no point shows, on the scale of the native check. */
  #wholeGap(a: Material, b: Material): number {
    if (this.#open.has(a)) return 0;
    this.#open.add(a);
    // Their thickness is in the units of a mesh that is not known here.
    const unit = (a.volume?.thickness ?? 1) / (b.volume?.thickness ?? 1) || 1;
    const { amounts } = this.#compareMaterials({ material: a, unit: 1 }, { material: b, unit }).gaps;
    this.#open.delete(a);
    amounts[TEXTURE] *= CHECKS[NATIVE].allowance / CHECKS[TEXTURE].allowance;
    return Math.max(largestGap(a.baseColor, b.baseColor), ...amounts);
  }

  /** Compares each property that some clip moves on either of two counterparts. */
  #compareTracks(targets: object[], [own, other]: Worn[], check: number, name: () => string, gaps: Gaps): void {
    const byClip = targets.map((target, side) => this.#tracks[side].get(target));
    for (const pair of new Set(byClip.flatMap((clips) => [...clips?.keys() ?? []]))) {
      const lists = byClip.map((clips) => clips?.get(pair) ?? []);
      for (const property of new Set(lists.flat().map((track) => track.property))) {
        const tracks = lists.map((list) => list.find((track) => track.property === property));
        const valueAt = (side: number, time: number): readonly number[] =>
          tracks[side]
            ? sampleTrack(tracks[side], Math.min(time, pair[side]!.duration))
            : restValueOf({ target: targets[side], property } as PropertyTarget) ?? ABSENT[property] ?? [];
        const times = timesOf(pair, tracks.filter((track) => track !== undefined));
        this.#work.spend(times.length + keyWorkOf(lists.flat()));
        for (const time of times) {
          const value = valueAt(0, time);
          const blur = termGap(property, value, valueAt(0, time + TIME_ROUNDING), own, own);
          const amount = termGap(property, value, valueAt(1, time), own, other) - blur;
          gaps.raise(check, amount, `${quote(property)} of ${name()}`, { clip: nameOf(pair), time });
        }
      }
    }
  }
}

function tracksByTarget(pairs: readonly ClipPair[], side: number): TracksByTarget {
  const byTarget: TracksByTarget = new Map();
  for (const pair of pairs) {
    for (const track of pair[side]?.propertyTracks ?? []) {
      remembered(remembered(byTarget, track.target, () => new Map()), pair, (): PropertyTrack[] => []).push(track);
    }
  }
  return byTarget;
}
