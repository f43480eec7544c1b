import { countedNames } from "../../../../core/internal.ts";
import {
  createMaterial,
  createPrimitive,
  createScene,
  createTexture,
  type Material,
  MeshkilnError,
  type ReadContext,
  type Scene,
} from "../../../../core/mod.ts";
import { nodeWith } from "../../_shared/plain_meshes.ts";
import { TEXTURE_COMMENT } from "../file/document.ts";
import { parsePly } from "../file/parse.ts";
import { edgePrimitives, facePrimitives, stripPrimitives } from "./elements.ts";
import { Columns, vertexStreams } from "./streams.ts";

export async function readPly(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  const { comments, elements } = parsePly(bytes, context);
  const tables = elements.filter(({ count }) => count).map((element) => new Columns(element));
  const [vertices, faces, strips, edges] = ["vertex", "face", "tristrips", "edge"]
    .map((name) => tables.find(({ element }) => element.name === name));
  if (!vertices && !faces) return createScene();
  const attributes = vertices && vertexStreams(vertices);
  if (!attributes) throw new MeshkilnError("malformed", "its header declares no vertex with x, y and z", { line: 1 });

  const materials = await materialsNamedIn(comments, context);
  const primitives = [
    ...faces ? await facePrimitives(faces, attributes, materials, context) : [],
    ...strips ? stripPrimitives(strips, attributes) : [],
    ...edges ? edgePrimitives(edges, attributes) : [],
  ].filter(({ indices }) => indices.length);
  if (primitives.length === 0) primitives.push(createPrimitive({ mode: "points", attributes }));
  for (const primitive of primitives) {
    context.locate?.(primitive, vertices.element.place!);
    if (!faces && primitive.attributes.uv0 && materials.length) primitive.material ??= materials[0];
    const { color0 } = primitive.attributes;
    if (color0?.size === 4) (primitive.material ??= createMaterial()).alphaMode = "blend";
  }

  const unread = tables.flatMap(({ element, unused }) =>
    Array.from(unused, ({ name }) => ({ name: `${element.name}.${name}` }))
  );
  if (unread.length) context.note("ignored-data", `ignored ${countedNames(unread, "property", "properties")}`);
  return createScene({ roots: [nodeWith("", primitives)], materials });
}

async function materialsNamedIn(comments: string[], context: ReadContext): Promise<Material[]> {
  const materials: Material[] = [];
  for (const comment of comments) {
    const [, file] = new RegExp(String.raw`^${TEXTURE_COMMENT}\s+(.+)`, "i").exec(comment) ?? [];
    if (!file) continue;
    const image = await context.findImage(file);
    materials.push(createMaterial({ name: image.name, textures: { baseColor: createTexture({ image }) } }));
  }
  return materials;
}
