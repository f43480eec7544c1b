// A take (AnimationStack) is layers of curves over the properties of objects.
import { clamp, KEYS_IN_A_TRACK, spend } from "../../../../core/internal.ts";
import { multiplyQuats, type Quat, remembered, sampleTrack } from "../../../../core/mod.ts";
import { serialOf } from "../../../edits/sharing.ts";
import { childOf, childrenOf, type FbxRecord, isNumeric } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import { addBreaks, type Breaks, type Curve, isStepped, keysForCorners, measure, valueAt } from "./curve.ts";
import { readCurve } from "./curve_keys.ts";
import { DEGREE, eulerFromQuat, NO_TURN, quatFromEuler, rotationOrderOf } from "./euler.ts";
import { reserveTakes } from "./forecast.ts";
import type { Input, Moment, Reading } from "./reading.ts";

const ADDITIVE = 0, PASSTHROUGH = 2;
const QUARTER_TURN = 90;
/** In the units of the file. Less motion than this is noise. */
const LEAST_SIZE = 0.01;

/** What one layer says of one property. A component has a curve, a fixed value or neither. */
interface Channel {
  layer: FbxObject;
  isBase: boolean;
  curves: (Curve | undefined)[];
  fixed: (number | undefined)[];
}

/** When to sample some properties in a take. */
export interface Sampling {
  /** The times at which any of them changes course, and the take's ends. They rise even as float32. */
  breaks: Float64Array;
  /** The keys that it was counted as. */
  keys: number;
}

export class Take {
  readonly stack: FbxObject;
  duration: number = 0;
  readonly channels: Map<FbxObject, Map<string, Channel[]>> = new Map();
  readonly #reading: Reading;
  /** By their curves, since many values may follow the same ones. */
  readonly #samplings = new Map<string, Sampling>();

  private constructor(stack: FbxObject, reading: Reading) {
    this.stack = stack;
    this.#reading = reading;
  }

  static async readAll(reading: Reading): Promise<Take[]> {
    const stacks = reading.all("AnimationStack"), takes: Take[] = [];
    reserveTakes(stacks, reading.context.limits);
    const summaries = childrenOf(childOf(reading.document.root, "Takes"), "Take");
    const byName = Map.groupBy(summaries, ({ values }) => values[0]);
    for (const stack of stacks) takes.push(await Take.#read(stack, byName.get(stack.name)?.[0], reading));
    return takes;
  }

  static async #read(stack: FbxObject, summary: FbxRecord | undefined, reading: Reading): Promise<Take> {
    const take = new Take(stack, reading);
    const span = statedSpanOf(stack, summary);
    const curves = await take.#readLayers(span?.[0] ?? 0);
    if (span) take.duration = (span[1] - span[0]) / reading.ticksPerSecond;
    else if (curves.length) {
      const start = curves.reduce((least, { times }) => Math.min(least, times[0]), Infinity);
      for (const curve of curves) curve.times = curve.times.map((time) => time - start);
      take.duration = curves.reduce((most, { times }) => Math.max(most, times.at(-1)!), 0);
    }
    return take;
  }

  async #readLayers(start: number): Promise<Curve[]> {
    const decoded = new Map<FbxObject, Curve | undefined>();
    for (const [rank, layer] of this.stack.inputsOf("AnimationLayer").entries()) {
      for (const group of layer.number("Mute", 0) ? [] : layer.inputsOf("AnimationCurveNode")) {
        const channel: Channel = { layer, isBase: rank === 0, curves: [], fixed: [] };
        for (const [name, { numbers }] of group.properties) {
          if (name.startsWith("d|")) channel.fixed[componentOf(name)] = numbers[0];
        }
        for (const { object, property } of group.inputs) {
          if (object.type !== "AnimationCurve") continue;
          if (!decoded.has(object)) decoded.set(object, await readCurve(object, start, this.#reading));
          channel.curves[componentOf(property)] ??= decoded.get(object);
        }
        for (const { object, property } of group.owners) {
          if (property) {
            remembered(remembered(this.channels, object, () => new Map()), property, () => []).push(channel);
          }
        }
      }
    }
    return [...decoded.values()].filter((curve) => curve !== undefined);
  }

  #channelsOf([object, name]: Input): Channel[] {
    return this.channels.get(object)?.get(name) ?? [];
  }

  /** The curves that change a property, with those of their layers' weights. */
  curvesOf(input: Input): Curve[] {
    return this.#channelsOf(input)
      .flatMap((channel) => [...channel.curves, channel.isBase ? undefined : this.#weightCurve(channel.layer)])
      .filter((curve): curve is Curve => curve !== undefined && !curve.isFlat);
  }

  /** Counts the keys of a value that has `width` numbers and is made of `inputs`, and says when to sample it. */
  reserve(inputs: Input[], width: number): Sampling {
    const curves = inputs.map((input) => this.curvesOf(input));
    const key = inputs.map((input, at) => `${isAngle(input)} ${curves[at].map(serialOf)}`).join();
    const { breaks, keys: alone } = remembered(this.#samplings, key, () => this.#sampling(inputs, curves));
    // Every layer of every property is sampled at the breaks of all the others too.
    const layers = inputs.reduce((sum, input) => sum + this.#channelsOf(input).length, 0);
    let times = breaks.length;
    for (const [at, [object]] of inputs.entries()) {
      const levels = this.#reading.inBetweens.get(object);
      if (!levels) continue;
      for (const curve of curves[at]) if (!isStepped(curve)) times += keysForCorners(curve, levels);
    }
    const keys = Math.max(alone, times * Math.max(layers, Math.ceil(width / 4)));
    spend(this.#reading.context.limits, "keys", KEYS_IN_A_TRACK + keys, "keys of merged curves", this.stack.record);
    return { breaks, keys };
  }

  #sampling(inputs: Input[], curves: Curve[][]): Sampling {
    const { duration } = this, { limits, options } = this.#reading.context;
    const found: Breaks = { times: [0, duration], added: 0 };
    const measured = curves.flatMap((own, at) =>
      own.map((curve) => {
        const turns = isAngle(inputs[at]);
        addBreaks(curve, duration, turns ? QUARTER_TURN : Infinity, found, limits);
        return { turns, ...measure(curve, duration) };
      })
    );
    const size = measured.reduce((most, { size }) => Math.max(most, size), LEAST_SIZE);
    const forBends = measured.reduce(
      (most, { turns, bend }) => Math.max(most, bend / Math.sqrt(options.tolerance * (turns ? 1 / DEGREE : size))),
      0,
    );
    const breaks = Float64Array.from(found.times).sort()
      .filter((time, at, sorted) => Math.fround(time) !== Math.fround(sorted[at + 1]));
    return { breaks, keys: Math.max(found.times.length, found.added, Math.ceil(forBends)) };
  }

  at(time: number): Moment {
    return (object, name, fallback) => {
      let result: readonly number[] = object.numbers(name, fallback);
      for (const { layer, isBase, curves, fixed } of this.channels.get(object)?.get(name) ?? []) {
        const idle = isBase ? undefined : idleValueOf(layer, name);
        const own = result.map((below, k) => curves[k] ? valueAt(curves[k], time) : fixed[k] ?? idle ?? below);
        result = isBase ? own : blend(result, own, layer, this.#weightAt(layer, time), [object, name]);
      }
      return result as typeof fallback;
    };
  }

  #weightCurve(layer: FbxObject): Curve | undefined {
    return this.channels.get(layer)?.get("Weight")?.[0].curves[0];
  }

  #weightAt(layer: FbxObject, time: number): number {
    const curve = this.#weightCurve(layer);
    return clamp((curve ? valueAt(curve, time) : layer.number("Weight", 100)) / 100);
  }
}

/** Returns a search for the takes that set any of some properties. */
export function takesSetting(takes: Take[]): (inputs: Input[]) => Set<Take> {
  const index = new Map<FbxObject, Map<string, Take[]>>();
  for (const take of takes) {
    for (const [object, channels] of take.channels) {
      const byName = remembered(index, object, () => new Map());
      for (const name of channels.keys()) remembered(byName, name, () => []).push(take);
    }
  }
  return (inputs) => new Set(inputs.flatMap(([object, name]) => index.get(object)?.get(name) ?? []));
}

const isAngle = ([, name]: Input): boolean => name.endsWith("Rotation");

const componentOf = (name: string): number => Math.max(0, ["d|X", "d|Y", "d|Z"].indexOf(name));

/** The first and last tick, from the first place that states them. */
function statedSpanOf(stack: FbxObject, summary: FbxRecord | undefined): number[] | undefined {
  return [
    [stack.number("LocalStart", 0), stack.number("LocalStop", 0)],
    [stack.number("ReferenceStart", 0), stack.number("ReferenceStop", 0)],
    childOf(summary, "LocalTime")?.values.filter(isNumeric).map(Number) ?? [],
  ].find(([start, stop]) => stop > start && stop - start < Infinity);
}

const multiplies = (layer: FbxObject, name: string): boolean =>
  name === "Lcl Scaling" && layer.number("ScaleAccumulationMode", 0) === 0;

/** What an additive layer gives a component of which it says nothing. */
function idleValueOf(layer: FbxObject, name: string): number | undefined {
  return layer.number("BlendMode", ADDITIVE) === ADDITIVE ? Number(multiplies(layer, name)) : undefined;
}

function blend(below: readonly number[], own: number[], layer: FbxObject, weight: number, input: Input): number[] {
  const [object, name] = input;
  const mode = layer.number("BlendMode", ADDITIVE);
  if (mode !== ADDITIVE && mode !== PASSTHROUGH) return own;
  const kept = mode === ADDITIVE ? 1 : 1 - weight;
  if (multiplies(layer, name)) {
    return own.map((value, k) => signedPower(below[k], kept) * signedPower(value, weight));
  }
  if (name === "Lcl Rotation" && layer.number("RotationAccumulationMode", 0) === 0) {
    const order = rotationOrderOf(object);
    const [from, to] = [quatFromEuler(below, order), quatFromEuler(own, order)];
    const turn = mode === ADDITIVE ? multiplyQuats(from, slerp(NO_TURN, to, weight)) : slerp(from, to, weight);
    return eulerFromQuat(turn, order);
  }
  return own.map((value, k) => below[k] * kept + value * weight);
}

const signedPower = (base: number, power: number): number => power ? Math.sign(base) * Math.abs(base) ** power : 1;

function slerp(from: Quat, to: Quat, share: number): Quat {
  const [times, values] = [Float64Array.of(0, 1), Float64Array.of(...from, ...to)];
  const [x, y, z, w] = sampleTrack({ property: "rotation", interpolation: "linear", times, values }, share);
  return [x, y, z, w];
}
