// A take (AnimationStack) is layers of curves over the properties of objects.
import { clamp, KEYS_IN_A_TRACK, spend } from "../../../../core/internal.ts";
import { checkLimit, type Limits, multiplyQuats, type Quat, remembered, sampleTrack } from "../../../../core/mod.ts";
import { childOf, childrenOf, countIn, isNumeric } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import { addBreaks, type Curve, isFlat, valueAt } from "./curve.ts";
import { readCurve } from "./curve_keys.ts";
import { eulerFromQuat, NO_TURN, quatFromEuler, rotationOrderOf } from "./euler.ts";
import type { Input, Moment, Reading } from "./reading.ts";

const ADDITIVE = 0, PASSTHROUGH = 2;
const QUARTER_TURN = 90;

/** What one layer says of one property. A component has a curve, a fixed value or neither. */
interface Channel {
  layer: FbxObject;
  isBase: boolean;
  curves: (Curve | undefined)[];
  fixed: (number | undefined)[];
}

export class Take {
  readonly stack: FbxObject;
  duration: number = 0;
  readonly channels: Map<FbxObject, Map<string, Channel[]>> = new Map();
  readonly #reading: Reading;

  private constructor(stack: FbxObject, reading: Reading) {
    this.stack = stack;
    this.#reading = reading;
  }

  static async readAll(reading: Reading): Promise<Take[]> {
    const stacks = reading.all("AnimationStack"), takes: Take[] = [];
    makeRoomFor(stacks, reading.context.limits);
    for (const stack of stacks) takes.push(await Take.#read(stack, reading));
    return takes;
  }

  static async #read(stack: FbxObject, reading: Reading): Promise<Take> {
    const take = new Take(stack, reading);
    const span = statedSpanOf(stack, reading);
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
      for (const group of groupsOf(layer)) {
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

  sets([object, name]: Input): boolean {
    return this.channels.get(object)?.has(name) ?? false;
  }

  /** The curves that change a property, with those of their layers' weights. */
  curvesOf([object, name]: Input): Curve[] {
    return (this.channels.get(object)?.get(name) ?? [])
      .flatMap((channel) => [...channel.curves, channel.isBase ? undefined : this.#weightCurve(channel.layer)])
      .filter((curve): curve is Curve => curve !== undefined && !isFlat(curve));
  }

  /** The times at which any of the properties changes course, and the take's ends. They rise even as float32. */
  breaksOf(inputs: Input[]): number[] {
    const found = [0, this.duration];
    const { limits } = this.#reading.context;
    let changing = 0;
    for (const input of inputs) {
      const stride = input[1].endsWith("Rotation") ? QUARTER_TURN : Infinity;
      const curves = this.curvesOf(input);
      if (curves.length) changing++;
      for (const curve of curves) addBreaks(curve, this.duration, stride, found, limits);
    }
    const breaks = Array.from(Float64Array.from(found).sort())
      .filter((time, at, sorted) => Math.fround(time) !== Math.fround(sorted[at + 1]));
    // Each property is sampled at the breaks of all others too.
    spend(limits, "keys", breaks.length * Math.max(0, changing - 1), "keys of merged curves", this.stack.record);
    return breaks;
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

const groupsOf = (layer: FbxObject): FbxObject[] => layer.number("Mute", 0) ? [] : layer.inputsOf("AnimationCurveNode");

/** Takes may share layers, and properties may share curves, so what they come to is counted before any is decoded. */
function makeRoomFor(stacks: FbxObject[], limits: Limits): void {
  let keys = 0;
  for (const stack of stacks) {
    for (const { owners, inputs, properties, record } of stack.inputsOf("AnimationLayer").flatMap(groupsOf)) {
      spend(
        limits,
        "keys",
        KEYS_IN_A_TRACK * owners.length + inputs.length + properties.size,
        "properties of takes",
        record,
      );
      const longest = inputs.reduce((most, { object }) => Math.max(most, countIn(object.record, "KeyTime")), 0);
      keys += longest * owners.filter(({ property }) => property).length;
      checkLimit(limits, "keys", keys, "keys of takes", record);
    }
  }
}

const componentOf = (name: string): number => Math.max(0, ["d|X", "d|Y", "d|Z"].indexOf(name));

/** The first and last tick, from the first place that states them. */
function statedSpanOf(stack: FbxObject, { document }: Reading): number[] | undefined {
  const summary = childrenOf(childOf(document.root, "Takes"), "Take").find(({ values }) => values[0] === stack.name);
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
