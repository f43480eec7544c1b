import { countedNames, spend } from "../../../../core/internal.ts";
import { type PropertyTarget, type ReadContext, remembered, type TrackTarget } from "../../../../core/mod.ts";
import { childOf, type Document, numberIn, textIn } from "../file/document.ts";
import { FbxObject } from "../file/objects.ts";
import type { ReadOptions } from "../options.ts";

/** Gives a property's numbers at one moment. `fallback` serves where the object lacks it. */
export type Moment = <List extends readonly number[]>(object: FbxObject, name: string, fallback: List) => List;

/** Works out a value of the scene from properties. It reads the same ones at every moment. */
export type Formula<List extends readonly number[] = readonly number[]> = (at: Moment) => List;

export type Input = [object: FbxObject, name: string];

/** A value of the scene that some take changes. */
export interface Motion {
  aim: TrackTarget | PropertyTarget;
  formula: Formula;
  inputs: Input[];
  atRest: readonly number[];
}

/** An input of a motion takes the memory of about this many keys. */
const KEYS_IN_AN_INPUT = 16;

export const AT_REST: Moment = (object, name, fallback) => object.numbers(name, fallback);

/** The animated properties that a formula reads. */
export function inputsOf(formula: Formula): Input[] {
  const inputs: Input[] = [];
  formula((object, name, fallback) => {
    if (object.isAnimated(name)) inputs.push([object, name]);
    return object.numbers(name, fallback);
  });
  return inputs;
}

/** What all parts of the reader share. */
export class Reading {
  readonly document: Document;
  readonly context: ReadContext<ReadOptions>;
  readonly settings: FbxObject;
  readonly creator: string;
  /** For a blend channel, the rising weights at which it turns from one pair of shapes to the next. */
  readonly inBetweens: Map<FbxObject, Float64Array> = new Map();
  /** Such as 2.79 when Blender wrote the file, and otherwise 0. It gives several properties its own meaning. */
  readonly blender: number;
  readonly metresPerUnit: number;
  readonly ticksPerSecond: number;
  readonly motions: Motion[] = [];
  readonly #byType: Map<string, FbxObject[]>;
  readonly #losses = new Map<string, { code: string; noun: string; outcome: string; items: Set<{ name: string }> }>();

  constructor(document: Document, objects: FbxObject[], context: ReadContext<ReadOptions>) {
    const header = childOf(document.root, "FBXHeaderExtension");
    this.document = document;
    this.context = context;
    this.#byType = Map.groupBy(objects, ({ type }) => type);
    this.settings = new FbxObject(childOf(document.root, "GlobalSettings") ?? document.root);
    this.creator = textIn(header, "Creator") || textIn(document.root, "Creator");
    this.blender = Number(/^Blender \(stable FBX IO\) - (\d+\.\d+)/.exec(this.creator)?.[1] ?? 0);
    const centimetres = this.settings.number("UnitScaleFactor", 1);
    this.metresPerUnit = centimetres > 0 && centimetres < Infinity ? centimetres / 100 : 0.01;
    const clock = numberIn(childOf(header, "OtherFlags"), "TCDefinition") ?? 127;
    const hasNewClock = (numberIn(header, "FBXHeaderVersion") ?? 0) >= 1004 && clock !== 127;
    this.ticksPerSecond = hasNewClock ? 141_120_000 : 46_186_158_000;
  }

  all(type: string): FbxObject[] {
    return this.#byType.get(type) ?? [];
  }

  /** Returns a formula's value at rest, and has every take that changes it make a track for `aim`. */
  drive<List extends readonly number[]>(aim: Motion["aim"], formula: Formula<List>): List {
    const [inputs, atRest] = [inputsOf(formula), formula(AT_REST)];
    if (inputs.length === 0) return atRest;
    spend(this.context.limits, "keys", inputs.length * KEYS_IN_AN_INPUT, "animated properties", inputs[0][0].record);
    this.motions.push({ aim, formula, inputs, atRest });
    return atRest;
  }

  /** Adds `item` to the one warning that all with this outcome get. */
  lose(code: string, noun: string, item: { name: string }, outcome: string): void {
    remembered(this.#losses, noun + outcome, () => ({ code, noun, outcome, items: new Set() })).items.add(item);
  }

  reportLosses(): void {
    for (const { code, noun, outcome, items } of this.#losses.values()) {
      this.context.warn(code, `${countedNames(items, noun, noun === "mesh" ? "meshes" : undefined)}: ${outcome}`);
    }
  }
}
