import { smoothNormals } from "../../../../core/geometry/mod.ts";
import { countedNames } from "../../../../core/internal.ts";
import {
  createPrimitive,
  float32Of,
  materialsOf,
  nodesOf,
  type Primitive,
  primitivesOf,
  remapVertices,
  type Scene,
  streamsOf,
  VERSION,
  vertexCount,
  type WriteContext,
} from "../../../../core/mod.ts";
import { concatenated, trimmed } from "../../../edits/primitives.ts";
import { facesOf, fadesByVertex, reportUnusedImages } from "../../_shared/plain_meshes.ts";
import { type Element, type Property, TEXTURE_COMMENT } from "../file/document.ts";
import { serializePly } from "../file/serialize.ts";
import type { PlyWriteOptions } from "../options.ts";
import { blends, vertexElement } from "./vertices.ts";

/** All primitives become one list of vertices, with faces and edges that count in it. */
export function writePly(scene: Scene, context: WriteContext<PlyWriteOptions>): Uint8Array[] {
  reportMerging(scene, context);
  const drawn = nodesOf(scene).flatMap(({ mesh }) => mesh?.primitives ?? []);
  const isCloud = drawn.every(({ mode }) => mode === "points");
  if (!isCloud && drawn.some(({ mode }) => mode === "points")) {
    const remedy = "the pass triangulate:thickness=SIZE makes them solid";
    context.warn("lost-primitive", `ply has points only in a file without faces or edges, so they vanish; ${remedy}`);
  }
  const hasNormals = drawn.some(({ attributes }) => attributes.normal);
  const primitives = drawn.filter(({ mode }) => isCloud || mode !== "points").map((primitive) =>
    isCloud ? unshared(primitive) : hasNormals ? withNormals(trimmed(primitive)) : trimmed(primitive)
  );
  const pictures = [...new Set(primitives.flatMap(({ material }) => material?.textures.baseColor?.image ?? []))];
  reportUnusedImages(scene, new Set(pictures), "ply", context);
  const vertices = vertexElement(primitives, context.limits);
  const elements = [
    vertices,
    ...elementsOf(
      primitives,
      (primitive) => pictures.indexOf(primitive.material?.textures.baseColor?.image!),
      pictures.length,
    ),
  ];
  const comments = [
    `meshkiln ${VERSION}`,
    ...pictures.map((image) => `${TEXTURE_COMMENT} ${context.placeImage(image)}`),
  ];
  return serializePly({ comments, elements }, context.options.ascii);
}

function reportMerging(scene: Scene, context: WriteContext<PlyWriteOptions>): void {
  const nodes = nodesOf(scene).filter(({ mesh }) => mesh);
  if (nodes.length > 1) {
    context.warn("lost-name", `ply has one nameless mesh, so ${countedNames(nodes, "mesh", "meshes")} become one`);
  }
  const cutOut = materialsOf(scene).filter(({ alphaMode, textures }) => alphaMode !== "opaque" && textures.baseColor);
  if (cutOut.length) {
    context.warn(
      "lost-material",
      `ply cannot use a picture's alpha, so ${countedNames(cutOut, "material")} turn opaque`,
    );
  }
  const worn = new Set(primitivesOf(scene).map(({ material }) => material));
  const unworn = materialsOf(scene).filter((material) => !worn.has(material));
  if (unworn.length) {
    const names = countedNames(unworn, "material");
    context.warn("lost-material", `ply has no place for ${names}, which nothing shows; the pass prune removes them`);
  }
  const hidesAlpha = nodes.filter(({ mesh }) => mesh!.primitives.some((each) => fadesByVertex(each) && !blends(each)));
  if (hidesAlpha.length) {
    const names = countedNames(hidesAlpha, "mesh", "meshes");
    context.warn("lost-color", `alpha in ply means see-through, so that of the opaque ${names} is left out`);
  }
  const wide = primitivesOf(scene).flatMap(({ attributes }) => streamsOf(attributes))
    .filter(([name, { size }]) => name.startsWith("custom:") && size > 1).map(([name]) => ({ name }));
  if (wide.length) {
    context.warn("lost-attribute", `ply has one number a property, so ${countedNames(wide, "stream")} become several`);
  }
}

/** One vertex for each index. */
function unshared(primitive: Primitive): Primitive {
  const copy = remapVertices(primitive, primitive.indices, primitive.indices);
  return createPrimitive({ ...copy, indices: undefined });
}

/** Normals are a property of all vertices or of none, so a flat primitive among others gets its own. */
function withNormals(primitive: Primitive): Primitive {
  if (primitive.attributes.normal || primitive.mode !== "triangles") return primitive;
  const flat = unshared(primitive);
  flat.attributes.normal = { array: smoothNormals(float32Of(flat.attributes.position), flat.indices), size: 3 };
  return flat;
}

/** `pictureOf` gives the number of a primitive's picture among `pictures`, or -1. */
function elementsOf(primitives: Primitive[], pictureOf: (primitive: Primitive) => number, pictures: number): Element[] {
  let start = 0;
  const parts = primitives.map((primitive) => {
    const { corners, sizes } = facesOf(primitive), first = start;
    start += vertexCount(primitive);
    return {
      mode: primitive.mode,
      picture: pictureOf(primitive),
      sizes,
      corners: new Int32Array(corners).map((vertex) => vertex + first),
    };
  });
  const elements: Element[] = [];
  const faces = parts.filter(({ mode }) => mode === "triangles");
  if (faces.length) {
    const sizes = concatenated(Uint32Array, faces.map(({ sizes }) => sizes));
    const list = { type: sizes.some((size) => size > 255) ? "uint" : "uchar", sizes } as const;
    const properties: Property[] = [
      {
        name: "vertex_indices",
        type: "int",
        list,
        values: concatenated(Int32Array, faces.map(({ corners }) => corners)),
      },
    ];
    if (pictures > 0 && faces.some(({ picture }) => picture !== 0)) {
      const numbers = faces.map(({ sizes, picture }) => new Int32Array(sizes.length).fill(picture));
      properties.push({ name: "texnumber", type: "int", values: concatenated(Int32Array, numbers) });
    }
    elements.push({ name: "face", count: sizes.length, properties });
  }
  const ends = concatenated(Int32Array, parts.filter(({ mode }) => mode === "lines").map(({ corners }) => corners));
  if (ends.length) {
    const properties = [0, 1].map((end): Property => ({
      name: `vertex${end + 1}`,
      type: "int",
      values: ends.filter((_, at) => at % 2 === end),
    }));
    elements.push({ name: "edge", count: ends.length / 2, properties });
  }
  return elements;
}
