// The scene graph: containers, instances, lights, cameras, projectors and the commands that move them.
import {
  checkLimit,
  compose,
  createCamera,
  createLight,
  createNode,
  decompose,
  hasShear,
  type Mat4,
  multiplyQuats,
  type Node,
  quatFromAxisAngle,
  quote,
  transformPoint,
  type Vec3,
} from "../../../../core/mod.ts";
import { COMMAND_TYPES, LENS_TYPES, LIGHT_TYPES } from "../file/blocks/enums.ts";
import type {
  CameraBlock,
  CommandBlock,
  InstanceBlock,
  LightBlock,
  ObjectBlock,
  ProjectorBlock,
} from "../file/blocks/objects.ts";
import { lightProperties, objectProperties, projector } from "../shared/bookkeeping.ts";
import { mirrorMatrix, mirrorVector, pivotShift, unpackedColor } from "../shared/space.ts";
import type { Geometry, Placed } from "./assets.ts";
import type { Library } from "./library.ts";

export function addContainer(block: ObjectBlock, library: Library, takesChildren = true): Placed {
  const node = createNode({ name: block.name, extras: block.extras });
  const placed: Placed = { node, takesChildren, offset: library.block.offset };
  place(placed, block, library);
  library.add("object", placed);
  return placed;
}

function place(placed: Placed, { parent, matrix, properties }: ObjectBlock, library: Library): void {
  const holder = library.find("object", parent);
  placed.parent = holder?.takesChildren ? holder : undefined;
  const node = Object.assign(placed.node, decompose(mirrorMatrix(matrix)));
  if (hasShear(matrix, 1e-3)) library.context.note("ignored-data", "Away3D drops a node's shear; dropped it too");
  const isPlain = Object.keys(properties).length === 0;
  if (!isPlain) move(node, pivotShift(properties, node.rotation));
  objectProperties.set(node, isPlain ? undefined : properties);
}

function move(node: Node, [x, y, z]: Vec3): void {
  node.translation = [node.translation[0] + x, node.translation[1] + y, node.translation[2] + z];
}

/** Away3D skips a Scene block, so what hangs on one is a root. */
export function addScene({ name, extras }: ObjectBlock, library: Library): void {
  library.scene.name ||= name;
  library.scene.extras ??= extras;
  library.addNothing();
}

/** An instance may stand for its geometry. */
export function geometryAt(address: number, library: Library): Geometry | undefined {
  return library.peek("object", address)?.instance?.geometry ?? library.find("geometry", address);
}

export function addInstance(block: InstanceBlock, library: Library): void {
  const geometry = geometryAt(block.geometry, library);
  const materials = block.materials.map((address) => library.find("material", address));
  const placed = addContainer(block, library);
  if (geometry) placed.instance = { node: placed.node, geometry, materials };
}

export function addLight(block: LightBlock, library: Library): void {
  const { name, type, properties } = block;
  const placed = addContainer({ ...block, properties: {} }, library);
  if (type !== LIGHT_TYPES.point && type !== LIGHT_TYPES.directional) {
    return library.context.warn("lost-light", `light ${quote(name)} has the unknown type ${type}; left it out`);
  }
  const { color = 0xffffff, diffuse = 1, falloff = 0, ambient = 0, shadowMapper = 0 } = properties;
  const light = placed.node.light = createLight({ name, color: unpackedColor(color), intensity: Math.max(diffuse, 0) });
  lightProperties.set(light, properties, ambient > 0 || shadowMapper > 0);
  if (type === LIGHT_TYPES.point) return void (falloff > 0 && (light.range = falloff));

  light.type = "directional";
  const { directionX = 0, directionY = -1, directionZ = 1 } = properties;
  const direction = mirrorVector([directionX, directionY, directionZ]);
  placed.aim = aimedAlong(direction);
  // The matrix counts for nothing in Away3D. One that agrees is kept, since it says where an editor shows the light.
  const [x, y, z] = transformPoint(compose({ rotation: placed.node.rotation }), [0, 0, -1]);
  const agreement = (x * direction[0] + y * direction[1] + z * direction[2]) / Math.hypot(...direction);
  if (!(agreement > 1 - 1e-9)) Object.assign(placed.node, decompose(placed.aim));
}

/** The turn that takes -Z to `direction` and keeps +Y up. */
function aimedAlong([x, y, z]: Vec3): Mat4 {
  const yaw = quatFromAxisAngle([0, 1, 0], Math.atan2(0 - x, 0 - z));
  return compose({ rotation: multiplyQuats(yaw, quatFromAxisAngle([1, 0, 0], Math.atan2(y, Math.hypot(x, z)))) });
}

export function addCamera(block: CameraBlock, library: Library): void {
  const { name, lens, lensValues, active, properties: { near = 20, far = 3000 } } = block;
  const { node } = addContainer(block, library, false);
  if (active) objectProperties.set(node, { ...block.properties, activeCamera: true });
  const value = (key: number, usual: number): number => {
    const stored = lensValues.get(key);
    return typeof stored === "number" ? stored : usual;
  };
  const shared = { name, near, far };
  if (lens === LENS_TYPES.perspective) node.camera = createCamera({ ...shared, yfov: value(101, 60) * Math.PI / 180 });
  else if (lens === LENS_TYPES.orthographic) {
    node.camera = createCamera({ ...shared, projection: "orthographic", height: value(101, 500) });
  } else if (lens === LENS_TYPES.offCenter) {
    const [left, right, bottom, top] = [value(101, -400), value(102, 400), value(103, -300), value(104, 300)];
    const aspect = Math.abs((right - left) / (top - bottom)) || undefined;
    const height = Math.abs(top - bottom);
    node.camera = createCamera({ ...shared, projection: "orthographic", height, aspect: height ? aspect : undefined });
    // A centred view from the middle of the window shows the same.
    node.translation = transformPoint(compose(node), [(left + right) / 2, (bottom + top) / 2, 0]);
  } else library.context.warn("lost-camera", `camera ${quote(name)} has the unknown lens ${lens}; left it out`);
}

export function addProjector(block: ProjectorBlock, library: Library): void {
  const { aspect, fieldOfView } = block;
  const image = library.find("texture", block.texture);
  projector.set(addContainer(block, library, false).node, { image, aspect, fieldOfView });
}

/** "Put" moves a light or projector, which had to come before the materials, to its place in the hierarchy. */
export function runCommands(block: CommandBlock, library: Library): void {
  for (const { type, target } of block.commands) {
    const placed = type === COMMAND_TYPES.put ? library.find("object", target) : undefined;
    if (!placed || !(placed.node.light || projector.get(placed.node))) {
      library.context.warn("lost-native", `skipped a command of type ${type}; only lights and projectors can be put`);
      continue;
    }
    const { parent } = placed;
    place(placed, block, library);
    Object.assign(placed, { parent: placed.parent ?? parent, aim: undefined, offset: library.block.offset });
    placed.node.extras = block.extras ?? placed.node.extras;
    library.alias("object", placed);
  }
}

/** Hangs every node on its parent. */
export function buildHierarchy(library: Library): void {
  const objects = library.all("object");
  for (const { node, parent } of objects) (parent?.node.children ?? library.scene.roots).push(node);
  for (const { node, aim } of objects) if (aim && node.children.length) Object.assign(node, decompose(aim));
  const stranded = new Map(objects.map(({ node, offset }) => [node, offset]));
  for (let level = library.scene.roots, depth = 1; level.length; depth++) {
    checkLimit(library.context.limits, "nesting", depth, "depth of nodes", { offset: stranded.get(level[0]) });
    for (const node of level) stranded.delete(node);
    level = level.flatMap((node) => node.children);
  }
  for (const [node, offset] of stranded) throw library.error(`${quote(node.name)} hangs on a cycle of nodes`, offset);
}
