import { fitsFloat32, placeInWords } from "../../../../../core/internal.ts";
import { checkLimit, compose, type Mat4, MeshkilnError, quote } from "../../../../../core/mod.ts";
import { faceCountOf, faceRangeOf, type M3dDocument } from "../../file/document.ts";
import { COMMANDS } from "../../file/tables.ts";
import type { Building } from "../building.ts";
import type { Surface } from "../normals.ts";
import { rotationOf } from "../skeleton.ts";
import { draw, type Element, entryPoint, modify, noModifiers } from "./commands.ts";
import { includedFaces } from "./included_faces.ts";
import { type Detail, joined, type Part, placed } from "./patch.ts";
import { checksFor, checkShapeSizes } from "./sizes.ts";

/** What could not be drawn, in words, with the shapes concerned. */
export type Omissions = Map<string, Set<number>>;

/** The parts of every shape, each of which is worked out once however often others include it. */
export async function tessellate(
  building: Building,
  faces: Surface[],
): Promise<{ parts: Part[][]; omissions: Omissions }> {
  const { document, context: { limits, options } } = building;
  checkLimit(limits, "segments", options.segments, "segments in a circle");
  await checkShapeSizes(building);
  const parts: Part[][] = [];
  const omissions: Omissions = new Map();
  const open = new Set<number>();

  async function partsOf(index: number): Promise<Part[]> {
    if (parts[index]) return parts[index];
    const { name, commands } = document.shapes[index];
    const place = document.placeOf("shape", index), title = `shape ${quote(name)}`;
    if (open.has(index)) throw new MeshkilnError("malformed", `${title}${placeInWords(place)} includes itself`, place);
    open.add(index);
    const detail: Detail = {
      ...checksFor(index, building),
      omit: (what) => omissions.set(what, (omissions.get(what) ?? new Set()).add(index)),
    };
    const found: Part[] = [], elements: Element[] = [];
    let material = "", modifiers = noModifiers();
    const add = (part: Part): void => {
      const finite = part.patch.positions.every((value) => fitsFloat32(value * document.scale));
      if (!finite) detail.omit("geometry that is not finite");
      else if (part.patch.indices.length) found.push({ ...part, material: part.material || material });
    };
    const include = (included: Part[], placement: number[]): void => {
      for (const { material, patch } of included) {
        detail.claimVertices(patch.colors.length);
        add({ material, patch: placed(patch, matrixOf(placement, document)) });
      }
    };
    for (const command of commands) {
      const { id, values } = command, { keyword } = COMMANDS[id];
      if (keyword === "use") material = command.material;
      // Going on from the job queue keeps deep includes off the stack.
      else if (keyword === "inc") include(await Promise.resolve(values[0]).then(partsOf), values.slice(1));
      else if (keyword === "mesh") {
        const [first, end] = faceRangeOf(command, document);
        if (first >= end || end > faceCountOf(document)) detail.omit("faces that the mesh does not have");
        include(includedFaces(first, end, faces, building, detail), values.slice(2));
      } else if (!modify(modifiers, command, document)) {
        const patches = await draw({ command, modifiers }, elements, document, detail);
        if (!patches) detail.omit(`${keyword} commands whose points, knots and degrees do not agree`);
        for (const patch of patches ?? []) {
          patch.colors.fill(document.vertices.colors[values[0]]);
          add({ material, patch });
        }
        elements.push({ command, modifiers });
        modifiers = noModifiers();
      }
    }
    open.delete(index);
    return parts[index] = [...Map.groupBy(found, (part) => part.material)].flatMap(([material, sharing]) =>
      Array.from(Map.groupBy(sharing.map(({ patch }) => patch), ({ mode }) => mode).values(), (patches) => ({
        material,
        patch: joined(patches),
      }))
    );
  }

  for (const index of document.shapes.keys()) await partsOf(index);
  return { parts, omissions };
}

/** From the vertex entries of a position, an orientation and a scale, of which the later ones may be absent. */
function matrixOf([position, orientation, scale]: (number | undefined)[], document: M3dDocument): Mat4 {
  return compose({
    translation: position === undefined ? undefined : entryPoint(document, position),
    rotation: orientation === undefined ? undefined : rotationOf(document, orientation),
    scale: scale === undefined ? undefined : entryPoint(document, scale),
  });
}
