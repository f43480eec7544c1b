import { smoothNormals } from "../core/geometry/mod.ts";
import { encodeImage } from "../core/image/mod.ts";
import {
  compose,
  createMaterial,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
  type Node,
  type Primitive,
  quatFromAxisAngle,
  type Scene,
  type Track,
} from "../core/mod.ts";

const RINGS = 40;
const SIDES = 24;
const JOINTS = 6;
const INFLUENCES = 3;
const KEYS = 25;
const TEXTURE_SIZE = 128;

/** A small fish, one metre long, that has a texture, a skin on six joints and a one-second clip named "swim". */
export async function sampleScene(): Promise<Scene> {
  const joints = Array.from(
    { length: JOINTS },
    (_, at) => createNode({ name: `spine${at}`, translation: [at ? -1 / JOINTS : 0.5, 0, 0] }),
  );
  joints.slice(1).forEach((joint, at) => joints[at].children.push(joint));
  const inverseBinds = joints.map((_, at) => compose({ translation: [at / JOINTS - 0.5, 0, 0] }));
  const image = {
    name: "scales",
    bytes: await encodeImage({ width: TEXTURE_SIZE, height: TEXTURE_SIZE, data: paint() }, "image/png"),
  };
  const material = createMaterial({
    name: "scales",
    metalRough: { metallic: 0, roughness: 0.5 },
    textures: { baseColor: createTexture({ image }) },
  });
  const primitive = { ...body(), material, skin: { name: "spine", joints, inverseBinds } };
  return createScene({
    name: "fish",
    roots: [joints[0], createNode({ name: "fish", mesh: createMesh({ name: "fish", primitives: [primitive] }) })],
    clips: [{ name: "swim", duration: 1, tracks: joints.map(sway) }],
  });
}

/** Rings from nose to tail. The body narrows to a waist and then spreads into a flat fin. */
function body(): Primitive {
  const [positions, uvs, joints, weights, indices]: number[][] = [[], [], [], [], []];
  for (let ring = 0; ring <= RINGS; ring++) {
    const along = ring / RINGS;
    const belly = along < 0.8 ? Math.sin(Math.PI * (along / 0.8) ** 0.7) ** 0.8 : 0;
    const height = 0.17 * belly + 0.03 * Math.min(1, along * 2) + 0.75 * Math.max(0, along - 0.8);
    const width = 0.08 * belly + 0.012 * Math.sin(Math.PI * along);
    const first = Math.min(JOINTS - INFLUENCES, Math.max(0, Math.floor(along * JOINTS) - 1));
    const pulls = Array.from({ length: INFLUENCES }, (_, k) => Math.exp(-2 * (along * JOINTS - first - k - 0.5) ** 2));
    for (let side = 0; side <= SIDES; side++) {
      const angle = 2 * Math.PI * side / SIDES;
      const dorsalFin = side % SIDES === 0 ? 0.08 * Math.max(0, 1 - ((along - 0.42) / 0.18) ** 2) : 0;
      positions.push(0.5 - along, height * Math.cos(angle) + dorsalFin, width * Math.sin(angle));
      uvs.push(along, side / SIDES);
      joints.push(...pulls.map((_, k) => first + k));
      weights.push(...pulls.map((pull) => pull / pulls.reduce((sum, other) => sum + other)));
      const [here, next] = [ring * (SIDES + 1) + side, (ring + 1) * (SIDES + 1) + side];
      if (ring < RINGS && side < SIDES) indices.push(here, next, here + 1, here + 1, next, next + 1);
    }
  }
  const triangles = Uint16Array.from(indices);
  return createPrimitive({
    indices: triangles,
    attributes: {
      position: { array: Float32Array.from(positions), size: 3 },
      normal: { array: smoothNormals(positions, triangles), size: 3 },
      uv0: { array: Float32Array.from(uvs), size: 2 },
      joints: { array: Uint8Array.from(joints), size: INFLUENCES },
      weights: { array: Float32Array.from(weights), size: INFLUENCES },
    },
  });
}

/** Orange with white bands, and an eye on each side. */
function paint(): Uint8Array {
  const pixels = new Uint8Array(TEXTURE_SIZE * TEXTURE_SIZE * 4);
  for (let at = 0; at < TEXTURE_SIZE * TEXTURE_SIZE; at++) {
    const along = at % TEXTURE_SIZE / TEXTURE_SIZE;
    const fromTop = 0.5 - Math.abs(Math.floor(at / TEXTURE_SIZE) / TEXTURE_SIZE - 0.5);
    const toBand = Math.min(...[0.22, 0.5, 0.78].map((band) => Math.abs(along - band - 0.03 * Math.sin(fromTop * 6))));
    const isDark = Math.hypot(along - 0.1, (fromTop - 0.19) * 0.65) < 0.022 || (toBand > 0.035 && toBand < 0.048) ||
      along > 0.97;
    pixels.set(
      isDark ? [25, 22, 28, 255] : toBand <= 0.035 ? [245, 243, 235, 255] : [240, 105 + 90 * fromTop, 25, 255],
      at * 4,
    );
  }
  return pixels;
}

function sway(target: Node, at: number): Track {
  const times = Float32Array.from({ length: KEYS }, (_, key) => key / (KEYS - 1));
  const turnAt = (time: number): number => (0.08 + 0.07 * at) * Math.sin(2 * Math.PI * time - 0.9 * at);
  const values = Float32Array.from([...times].flatMap((time) => quatFromAxisAngle([0, 1, 0], turnAt(time))));
  return { target, property: "rotation", interpolation: "linear", times, values };
}
