import { fitsFloat32, placeInWords } from "../../../../../core/internal.ts";
import { checkLimit, MeshkilnError, quote } from "../../../../../core/mod.ts";
import { RECORD_BYTES } from "../../file/budget.ts";
import { COMMANDS } from "../../file/tables.ts";
import type { Building } from "../building.ts";
import { rotationOf } from "../skeleton.ts";
import { draw, entryPoint, modify, noModifiers } from "./commands.ts";
import { type Detail, joined, type Patch, placed } from "./patch.ts";

/** A vertex and its indices, in a patch and again in the joined one. */
const VERTEX_BYTES = 144;

/** All of a shape that has one mode and one material. */
export interface Part {
  material: string;
  patch: Patch;
}

/** What could not be drawn, in words, with the shapes concerned. */
export type Omissions = Map<string, Set<number>>;

/** The parts of every shape, each of which is worked out once however often others include it. */
export async function tessellate(building: Building): Promise<{ parts: Part[][]; omissions: Omissions }> {
  const { document, context: { limits, options }, budget } = building;
  checkLimit(limits, "segments", options.segments, "segments in a circle");
  const parts: Part[][] = [];
  const omissions: Omissions = new Map();
  const open = new Set<number>();

  async function partsOf(index: number): Promise<Part[]> {
    if (parts[index]) return parts[index];
    const { name, commands } = document.shapes[index];
    const place = document.placeOf("shape", index), title = `shape ${quote(name)}`;
    if (open.has(index)) throw new MeshkilnError("malformed", `${title}${placeInWords(place)} includes itself`, place);
    checkLimit(limits, "nesting", open.add(index).size, `depth of includes in ${title}`, place);
    const detail: Detail = {
      segments: options.segments,
      checkSegments: (count) => checkLimit(limits, "segments", count, `segments in ${title}`, place),
      claimVertices(count): void {
        budget.spend("vertices", count, place);
        budget.spend("decompressedBytes", 4 * RECORD_BYTES + VERTEX_BYTES * count, place);
      },
    };
    const omit = (what: string): unknown => omissions.set(what, (omissions.get(what) ?? new Set()).add(index));
    const found: Part[] = [];
    const add = (material: string, patch: Patch): void => {
      const finite = patch.positions.every((value) => fitsFloat32(value * document.scale));
      if (!finite) omit("geometry that is not finite");
      else if (patch.indices.length) found.push({ material, patch });
    };
    let material = "", modifiers = noModifiers();
    for (const command of commands) {
      const { id, values } = command, { keyword } = COMMANDS[id];
      if (keyword === "use") material = command.material;
      else if (keyword === "trim" || keyword === "hole") omit("trims and holes, so that surfaces are whole");
      else if (keyword === "mesh") omit("references to the mesh");
      else if (keyword === "inc") {
        // Going on from the job queue keeps deep includes off the stack.
        for (const part of await Promise.resolve(values[0]).then(partsOf)) {
          detail.claimVertices(part.patch.colors.length);
          const patch = placed(part.patch, entryPoint(document, values[1]), rotationOf(document, values[2]));
          add(part.material || material, patch);
        }
      } else if (!modify(modifiers, command, document)) {
        const patches = await draw(command, modifiers, document, detail);
        if (!patches) omit(`${keyword} commands whose points, knots and degrees do not agree`);
        for (const patch of patches ?? []) {
          patch.colors.fill(document.vertices.colors[values[0]]);
          add(material, patch);
        }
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
