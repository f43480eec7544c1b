import { existsSync } from "node:fs";
import type { NumberArray } from "../core/mod.ts";
import { write } from "../mod.ts";
import type { Bench } from "./measure.ts";
import { cloth, crowd, cube, hills, terrain } from "./models.ts";

const SIDE = 707;
const SCENES = { terrain: () => terrain(SIDE), cloth: () => cloth(SIDE, 64, 250), crowd: () => crowd(20_000), cube };

/** Writes a model, unless it is there already, and returns its name. */
export async function modelFile({ folder }: Bench, model: keyof typeof SCENES, to: string = "glb"): Promise<string> {
  const name = `${model}.${to.split(":")[0]}`;
  if (!existsSync(`${folder}/${name}`)) await write(SCENES[model](), `${folder}/${name}`, { to });
  return name;
}

/** The terrain as exporters spell it, with six decimals or in hex, in the plain form that assimp can read. */
export function terrainText({ folder }: Bench, floats: "decimal" | "hex"): string {
  const name = `terrain-${floats}.ogex`;
  if (existsSync(`${folder}/${name}`)) return name;
  const { attributes, indices } = hills(SIDE);
  const list = (array: NumberArray, size: number, spell: (value: number) => string): string =>
    Array.from(
      { length: array.length / size },
      (_, at) => `{${Array.from(array.subarray(at * size, (at + 1) * size), spell).join(", ")}}`,
    ).join(", ");
  const streams = [["position", attributes.position], ["normal", attributes.normal!], [
    "texcoord",
    attributes.uv0!,
  ]] as const;
  const arrays = streams.map(([attrib, { array, size }]) => {
    const values = floats === "hex"
      ? list(new Uint32Array(array.buffer), size, (bits) => `0x${bits.toString(16).toUpperCase().padStart(8, "0")}`)
      : list(array, size, (value) => value.toFixed(6));
    return `VertexArray (attrib = "${attrib}")\n{\nfloat[${size}]\n{\n${values}\n}\n}\n`;
  });
  Deno.writeTextFileSync(
    `${folder}/${name}`,
    [
      'Metric (key = "up") {string {"z"}}\n',
      'GeometryNode $node {Name {string {"terrain"}} ObjectRef {ref {$hills}} MaterialRef {ref {$grass}}}\n',
      'GeometryObject $hills\n{\nMesh (primitive = "triangles")\n{\n',
      ...arrays,
      `IndexArray\n{\nunsigned_int32[3]\n{\n${list(indices, 3, String)}\n}\n}\n}\n}\n`,
      'Material $grass {Name {string {"grass"}} Color (attrib = "diffuse") {float[3] {{0.2, 0.6, 0.2}}}}\n',
    ].join(""),
  );
  return name;
}
