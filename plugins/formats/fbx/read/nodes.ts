import { checkLimit, createNode, type Node, remembered, type Vec3 } from "../../../../core/mod.ts";
import { faultAt } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import { type Frame, type Frames, framesOf } from "./frames.ts";
import { AT_REST, type Formula, type Input, inputsOf, type Moment, type Reading } from "./reading.ts";
import { type Take, takesSetting } from "./takes.ts";
import { ONES, rotationOf, translationOf, vectorOf } from "./transform.ts";

/** Values of InheritType: the parent's scale acts along the child's axes, along its own as usual, or not at all. */
const ALONG_CHILD = 0, USUAL = 1, IGNORED = 2;
/** Scales that differ by less than this share count as even. */
const EVEN = 1e-4;
/** A smaller scale cannot be undone within float32. */
const LEAST_SCALE = 1e-6;

/** A model and its node. */
export interface Placed {
  model: FbxObject;
  node: Node;
  frame: Frame;
  parent?: Placed;
  inheritance: number;
  /** The parent that hides it when that is hidden. */
  heeds?: Placed;
  /** Whether no switch that takes leave alone hides it. */
  mayShow: boolean;
}

export function readNodes(
  takes: Take[],
  reading: Reading,
): { roots: Node[]; placed: Map<FbxObject, Placed>; world: Frame } {
  const models = reading.all("Model");
  const families = Map.groupBy(models, (model): FbxObject | undefined => model.ownersOf("Model")[0]);
  const frames = framesOf(families.get(undefined) ?? [], reading);
  const staysEven = evennessIn(takes);
  const roots: Node[] = [];
  const placed = new Map<FbxObject, Placed>();
  const place = (model: FbxObject, parent: Placed | undefined, depth: number): void => {
    checkLimit(reading.context.limits, "nesting", depth, "depth of nodes", model.record);
    const inheritance = parent ? model.number("InheritType", USUAL) : USUAL;
    const heeds = model.number("Visibility Inheritance", 1) ? parent : undefined;
    const mayShow = (heeds?.mayShow ?? true) && !isAlwaysHidden(model);
    const node = createNode(model.item);
    const own = { model, node, frame: frameOf(model, frames), parent, inheritance, heeds, mayShow };
    placed.set(model, own);
    reading.context.locate?.(node, model.record);
    (parent?.node.children ?? roots).push(setTransform(own, parent?.frame ?? frames.world, staysEven, reading));
    for (const child of families.get(model) ?? []) place(child, own, depth + 1);
  };
  for (const model of families.get(undefined) ?? []) place(model, undefined, 1);
  const stray = models.find((model) => !placed.has(model));
  if (stray) throw faultAt(stray.record, stray.label, "hangs from a circle of parents");
  return { roots, placed, world: frames.world };
}

function frameOf(model: FbxObject, frames: Frames): Frame {
  if (model.inputsOf("NodeAttribute", "Camera").length) return frames.camera;
  if (model.inputsOf("NodeAttribute", "Light").length) return frames.light;
  return /^(LimbNode|Limb|Root)$/.test(model.subtype) ? frames.joint : frames.object;
}

/** Returns the node to hang from the parent: the model's own, or one above it that undoes an uneven scale. */
function setTransform(own: Placed, outer: Frame, staysEven: (scale: Formula<Vec3>) => boolean, reading: Reading): Node {
  const { model, node, frame, parent, inheritance } = own;
  let top = node;
  let translation = translationOf(model);
  let scale: Formula<Vec3> = (at) => at(model, "Lcl Scaling", ONES);
  if (parent && (inheritance === ALONG_CHILD || inheritance === IGNORED)) {
    const above: Formula<Vec3> = (at) => fullScaleOf(parent, at);
    if (!staysEven(above)) {
      const unscaled = translation;
      top = createNode({ name: `${node.name}.unscale`, children: [node] });
      top.scale = reading.drive({ target: top, property: "scale" }, (at) => outer.scale(reciprocal(above(at)), outer));
      translation = (at) => product(unscaled(at), above(at));
      scale = (at) => fullScaleOf(own, at);
    } else if (inheritance === IGNORED) {
      scale = (at) => product(fullScaleOf(own, at), reciprocal(above(at)));
    }
  }
  node.translation = reading.drive(
    { target: node, property: "translation" },
    (at) => outer.translation(translation(at)),
  );
  node.rotation = reading.drive(
    { target: node, property: "rotation" },
    (at) => frame.rotation(rotationOf(model, at), outer),
  );
  node.scale = reading.drive({ target: node, property: "scale" }, (at) => frame.scale(scale(at), outer));
  return top;
}

/** A model's scale, times what it inherits along its own axes. */
function fullScaleOf(own: Placed, at: Moment): Vec3 {
  let heir = own;
  while (heir.inheritance === IGNORED) heir = heir.parent!;
  const scale = at(own.model, "Lcl Scaling", ONES);
  return heir.inheritance === ALONG_CHILD ? product(scale, fullScaleOf(heir.parent!, at)) : scale;
}

const isEven = ([x, y, z]: Vec3): boolean => Math.max(Math.abs(y - x), Math.abs(z - x)) <= EVEN * Math.abs(x);

/** Returns the test of whether a product of models' scales is even, at rest and in every take. */
function evennessIn(takes: Take[]): (scale: Formula<Vec3>) => boolean {
  const setting = takesSetting(takes), known = new Map<FbxObject, boolean>();
  const movesEvenly = (input: Input): boolean =>
    remembered(known, input[0], () =>
      isEven(AT_REST(...input, ONES)) &&
      setting([input]).values().every((take) =>
        take.reserve([input], 3).breaks.every((time) => isEven(take.at(time)(...input, ONES)))
      ));
  return (scale) => isEven(scale(AT_REST)) && inputsOf(scale).every(movesEvenly);
}

const product = (a: Vec3, b: Vec3): Vec3 => vectorOf((k) => a[k] * b[k]);
const reciprocal = (scale: Vec3): Vec3 => vectorOf((k) => Math.abs(scale[k]) < LEAST_SCALE ? 1 : 1 / scale[k]);

function isAlwaysHidden(model: FbxObject): boolean {
  return [model, ...model.ownersOf("CollectionExclusive")].some((object) => !object.number("Show", 1)) ||
    (!model.isAnimated("Visibility") && !model.number("Visibility", 1));
}

/** A model shows unless it, a display layer of it, or a parent that it heeds is hidden. */
export function setVisibility(own: Placed, reading: Reading): void {
  const switches: FbxObject[] = [];
  for (let link: Placed | undefined = own; link; link = link.heeds) {
    if (link.model.isAnimated("Visibility")) switches.push(link.model);
  }
  const [visible] = reading.drive(
    { target: own.node, property: "visible" },
    (at) => [Number(switches.map((model) => at(model, "Visibility", [1])[0]).every(Boolean) && own.mayShow)],
  );
  own.node.visible = visible === 1;
}
