// Materials that a model only names, from another Model 3D file.
import { countedNames } from "../../../../core/internal.ts";
import { MeshkilnError, quote } from "../../../../core/mod.ts";
import type { M3dDocument } from "../file/document.ts";
import type { Building } from "./building.ts";
import { readDocument } from "./document.ts";
import { addMaterials } from "./materials.ts";
import { Pictures } from "./pictures.ts";

/** The format gives a model no way to name its library. */
const USUAL_NAMES = ["materials.m3d", "materials.a3d"];

export async function addLibraryMaterials(building: Building): Promise<void> {
  const { document: { faces, shapes }, context, materials } = building;
  const used = [...faces, ...shapes.flatMap(({ commands }) => commands)].map(({ material }) => material);
  const missing = (): string[] => [...new Set(used)].filter((name) => name && !materials.has(name));
  const { library } = context.options;
  for (const path of library === undefined ? USUAL_NAMES : [library]) {
    const wanted = new Set(missing());
    const source = wanted.size ? await openLibrary(path, building) : undefined;
    if (!source) continue;
    const folder = path.replace(/[^\\/]*$/, "");
    const pictures = await Pictures.of(source, {
      findImage: (name, others = []) => context.findImage(folder + name, others.map((other) => folder + other)),
    });
    const records = source.materials.filter(({ name }) => wanted.has(name));
    await addMaterials({ ...source, materials: records, placeOf: () => ({}) }, pictures, building);
    if (records.length) {
      context.note("library-material", `took ${countedNames(records, "material")} from ${quote(path)}`);
    }
  }
  if (missing().length === 0) return;
  const names = countedNames(missing().map((name) => ({ name })), "material");
  context.note(
    "missing-material",
    `the file does not define ${names}, so those faces are white or show their vertex colours; m3d:library=FILE supplies them`,
  );
}

/** A library that was asked for has to be sound. One that merely lies there may be absent or broken. */
async function openLibrary(path: string, { context }: Building): Promise<M3dDocument | undefined> {
  const about = (message: string): string => `in the material library ${quote(path)}: ${message}`;
  const warn = (code: string, message: string): void => context.warn(code, about(message));
  try {
    return await readDocument(await context.readBeside(path), { ...context, warn });
  } catch (error) {
    if (!(error instanceof MeshkilnError)) throw error;
    if (context.options.library !== undefined) {
      throw new MeshkilnError(error.code, about(error.message), { cause: error });
    }
    if (error.code !== "not-found") warn("bad-reference", `${error.message}; used none of its materials`);
    return undefined;
  }
}
