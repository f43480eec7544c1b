// Counts what the shapes come to before any is drawn. A few bytes make a sphere, and includes can double it again and again.
import { RECORD_BYTES, spend } from "../../../../../core/internal.ts";
import { checkLimit, quote } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import { faceCountOf, faceRangeOf } from "../../file/document.ts";
import { COMMANDS } from "../../file/tables.ts";
import type { Building } from "../building.ts";
import { draw, type Element, modify, noModifiers } from "./commands.ts";
import type { Detail } from "./patch.ts";

/** A vertex and its indices, in a patch and again in the joined one. */
const VERTEX_BYTES = 144;

const bytesOf = (vertices: number): number => 4 * RECORD_BYTES + VERTEX_BYTES * vertices;

/** The checks for drawing one shape. */
export function checksFor(index: number, { document, context: { limits, options } }: Building): Omit<Detail, "omit"> {
  const place = document.placeOf("shape", index), title = `shape ${quote(document.shapes[index].name)}`;
  return {
    segments: options.segments,
    checkSegments: (count) => checkLimit(limits, "segments", count, `segments in ${title}`, place),
    claimVertices(count): void {
      spend(limits, "vertices", count, `vertices of ${title}`, place);
      spendBytes(limits, bytesOf(count), place);
    },
  };
}

/** Throws if drawing would exceed a limit. What trims add is known only once they are cut. */
export async function checkShapeSizes(building: Building): Promise<void> {
  const { document, context: { limits } } = building;
  // These limits keep a total of their own, so that drawing does not count everything a second time.
  const trial = { ...building, context: { ...building.context, limits: { ...limits } } };
  const faces = faceCountOf(document), sizes: number[] = [];

  async function sizeOf(index: number, depth: number): Promise<number> {
    if (sizes[index] !== undefined) return sizes[index];
    const { name, commands } = document.shapes[index], place = document.placeOf("shape", index);
    checkLimit(limits, "nesting", depth, `depth of includes in shape ${quote(name)}`, place);
    sizes[index] = 0;
    const checks = checksFor(index, trial), elements: Element[] = [];
    let size = 0, modifiers = noModifiers();
    const claimVertices = (count: number): void => {
      checks.claimVertices(count);
      size += count;
    };
    const detail: Detail = { ...checks, claimVertices, omit(): void {}, countsOnly: true };
    for (const command of commands) {
      const { keyword } = COMMANDS[command.id];
      if (keyword === "inc") claimVertices(await Promise.resolve().then(() => sizeOf(command.values[0], depth + 1)));
      else if (keyword === "mesh") {
        // Each such command searches all the faces.
        spendBytes(trial.context.limits, faces + RECORD_BYTES * document.faces.length, place);
        const [first, end] = faceRangeOf(command, document);
        claimVertices(Math.max(0, Math.min(end, faces) - first) >>> 1);
      } else if (keyword !== "use" && !modify(modifiers, command, document)) {
        await draw({ command, modifiers }, elements, document, detail);
        elements.push({ command, modifiers });
        modifiers = noModifiers();
      }
    }
    return sizes[index] = size;
  }

  for (const index of document.shapes.keys()) await sizeOf(index, 1);
}
