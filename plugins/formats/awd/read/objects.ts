// The scene graph: containers, instances, lights, cameras, projectors and the commands that move them.
import { clamp, FLOAT32_MAX } from "../../../../core/internal.ts";
import {
  checkLimit,
  compose,
  createCamera,
  createLight,
  createNode,
  decompose,
  hasShear,
  IDENTITY,
  type Light,
  type Mat4,
  matricesMatch,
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
import { POINT_LIGHT_REACH } from "../file/blocks/properties.ts";
import { lightProperties, objectProperties, projector } from "../shared/bookkeeping.ts";
import { luxOfLevel, mirrorMatrix, mirrorVector, pivotShift, unpackedColor } from "../shared/space.ts";
import type { Geometry, Placed } from "./assets.ts";
import type { Library } from "./library.ts";
import { nameLoss, settingsInWords } from "./losses.ts";

export function addContainer(block: ObjectBlock, library: Library, takesChildren = true): Placed {
  const node = createNode({ name: block.name, extras: block.extras });
  const placed: Placed = { node, takesChildren, children: new Set(), offset: library.block.offset };
  place(placed, block, library);
  library.add("object", placed);
  library.locate(node);
  return placed;
}

function hang(placed: Placed, holder: Placed): void {
  placed.parent?.children.delete(placed);
  (placed.parent = holder).children.add(placed);
}

function place(placed: Placed, { parent, matrix, properties }: ObjectBlock, library: Library): void {
  const holder = library.find("object", parent);
  if (holder?.takesChildren) hang(placed, holder);
  const node = Object.assign(placed.node, decompose(mirrorMatrix(matrix)));
  if (hasShear(matrix, 1e-3)) library.noteOn(node, "node", "Away3D drops shear; dropped it from");
  if (properties.visibility === 0 && !library.context.options.visibility) {
    library.noteOn(
      node,
      "node",
      "Away3D ignores the flag that hides a node, and --from awd:visibility applies it; showed",
    );
  }
  const isPlain = Object.keys(properties).length === 0;
  if (!isPlain) move(node, pivotShift(properties, node.rotation));
  objectProperties.set(node, isPlain ? undefined : properties);
}

function move(node: Node, [x, y, z]: Vec3): void {
  node.translation = [node.translation[0] + x, node.translation[1] + y, node.translation[2] + z];
}

/** Away3D skips a Scene block, so what hangs on one is a root. */
export function addScene({ name, extras, matrix }: ObjectBlock, library: Library): void {
  if (!matricesMatch(matrix, IDENTITY)) library.noteOn({ name }, "scene", "Away3D ignores the transform of");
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
  const { color = 0xffffff, diffuse = 1, radius, falloff } = properties;
  const intensity = Math.min(luxOfLevel(diffuse), FLOAT32_MAX);
  const light = placed.node.light = createLight({ name, color: unpackedColor(color), intensity });
  lightProperties.set(light, properties);
  nameLightLosses(light, properties);
  if (type === LIGHT_TYPES.point) {
    light.falloff = { constant: 1, linear: 0, quadratic: 0 };
    const range = falloff ?? (radius === undefined ? 0 : Math.max(radius, POINT_LIGHT_REACH.falloff));
    if (range > 0) {
      [light.range, light.falloff.fadeStart] = [range, clamp(radius ?? POINT_LIGHT_REACH.radius, 0, range)];
    }
    return;
  }

  light.type = "directional";
  const { directionX = 0, directionY = -1, directionZ = 1 } = properties;
  const direction = mirrorVector([directionX, directionY, directionZ]);
  placed.aim = aimedAlong(direction);
  // The matrix counts for nothing in Away3D. One that agrees is kept, since it says where an editor shows the light.
  const [x, y, z] = transformPoint(compose({ rotation: placed.node.rotation }), [0, 0, -1]);
  const agreement = (x * direction[0] + y * direction[1] + z * direction[2]) / Math.hypot(...direction);
  if (!(agreement > 1 - 1e-9)) Object.assign(placed.node, decompose(placed.aim));
}

function nameLightLosses(light: Light, properties: LightBlock["properties"]): void {
  const { diffuse = 1, specular = 1, ambient = 0, ambientColor, shadowMapper = 0 } = properties;
  const { depthMapSize, coverageRatio, cascades } = properties;
  if (specular !== diffuse && (properties.specular !== undefined || diffuse > 0)) {
    const effect = `highlights are ${specular > diffuse ? "weaker" : "stronger"}`;
    nameLoss(light, `highlight level${settingsInWords({ specular })}`, effect);
  }
  if (ambient > 0) nameLoss(light, `ambient light${settingsInWords({ ambient, ambientColor })}`, "the shade is darker");
  if (shadowMapper > 0) {
    const settings = settingsInWords({ shadowMapper, depthMapSize, coverageRatio, cascades });
    nameLoss(light, `shadows${settings}`, "it casts none unless the engine is told to");
  }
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
  const { node } = addContainer(block, library, false);
  projector.set(node, { image, aspect, fieldOfView });
  nameLoss(node, `texture projector${settingsInWords({ image, aspect, fieldOfView })}`, "it casts no picture");
}

/** "Put" moves a light or projector, which had to come before the materials, to its place in the hierarchy. */
export function runCommands(block: CommandBlock, library: Library): void {
  for (const { type, target, parent = 0 } of block.commands) {
    const source = library.find("object", target);
    const isPut = type === COMMAND_TYPES.put && (source?.node.light || (source && projector.get(source.node)));
    if (!source || !(isPut || type === COMMAND_TYPES.copy)) {
      const command = `a command of type ${type}${
        source ? ` on ${quote(source.node.name)}, which stays as it was` : ""
      }`;
      library.context.warn("lost-native", `skipped ${command}; objects can be copied, and lights and projectors put`);
      continue;
    }
    const placed = isPut ? source : copyOf(source, library);
    if (!isPut) placed.node.name = block.name || source.node.name;
    place(placed, { ...block, parent: block.parent || parent }, library);
    Object.assign(placed, { aim: undefined, offset: library.block.offset });
    placed.node.extras = block.extras ?? placed.node.extras;
    library.alias("object", placed);
  }
}

/** An object and all that hangs on it so far. Meshes, lights and cameras are shared. */
function copyOf(top: Placed, library: Library): Placed {
  const copies = new Map<Placed | undefined, Placed>();
  const sources = new Set([top]);
  for (const source of sources) {
    // Copies of copies double at each command.
    library.countCopies({ objects: 32 }, library.block.offset);
    const node = { ...source.node, children: [] };
    const instance = source.instance && { ...source.instance, node };
    const copy: Placed = { ...source, node, instance, parent: undefined, children: new Set() };
    if (source !== top) hang(copy, copies.get(source.parent)!);
    copies.set(source, copy);
    library.all("object").push(copy);
    library.locate(node);
    for (const child of source.children) sources.add(child);
  }
  return copies.get(top)!;
}

/** A mesh's choice to cast no shadow matters only where a light casts any. */
export function nameShadowlessMeshes(library: Library): void {
  const nodes = library.all("object").map(({ node }) => node);
  const hasShadows = nodes.some(({ light }) => light && lightProperties.get(light)?.shadowMapper);
  for (const node of nodes.filter((node) => objectProperties.get(node)?.castShadows === false)) {
    if (hasShadows) nameLoss(node, "castShadows flag", "it may cast shadows");
    else library.noteOn(node, "node", "no light casts shadows, so the flag against them changes nothing in");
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
    for (const node of library.context.options.visibility ? level : []) {
      node.visible &&= objectProperties.get(node)?.visibility !== 0;
      for (const child of node.children) child.visible = node.visible;
    }
    level = level.flatMap((node) => node.children);
  }
  for (const [node, offset] of stranded) throw library.error(`${quote(node.name)} hangs on a cycle of nodes`, offset);
}
