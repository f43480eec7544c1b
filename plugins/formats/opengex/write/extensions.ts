import { counted, type Item } from "../../../../core/mod.ts";
import { EXTENSIONS, stepsTo } from "../native.ts";
import type { CustomStructure, Structure } from "../file/mod.ts";
import { NameTable } from "../file/name_table.ts";
import { isCustom, mapReferences, subtreeOf } from "../shared/tree.ts";
import { NUMBERED_LABEL, OWN_EXTENSION, type OwnExtension } from "../shared/vocabulary.ts";
import { custom, text } from "./build.ts";
import type { Writing } from "./writing.ts";

type Parent = Pick<CustomStructure, "children">;

export function ownExtension(type: OwnExtension, value: string): CustomStructure {
  return custom("Extension", { type: OWN_EXTENSION + type }, [text(value)]);
}

/** Adds an item's extras to its finished structure, and puts its extensions back where they were. */
export function annotate<Owner extends Parent>(owner: Owner, item: Partial<Item>, writing: Writing): Owner {
  const { context, extensions } = writing;
  if (item.extras !== undefined) owner.children.push(ownExtension("extras", JSON.stringify(item.extras)));
  const steps = new Map<Parent, Map<string, Structure>>();
  for (const { path, structure } of EXTENSIONS.get(item) ?? []) {
    if (context.options.version < 3 && !subtreeOf(structure).every(([each]) => isPlainExtension(each))) {
      context.warn("lost-native", "dropped a structure that only OpenGEX 3 allows; version=3 keeps it");
      continue;
    }
    let parent: Parent = owner;
    for (const step of path) {
      const { children } = parent;
      if (!steps.has(parent)) steps.set(parent, new Map(stepsTo(children).map((each, at) => [each, children[at]])));
      const child = steps.get(parent)!.get(step);
      if (!child || !isCustom(child)) break;
      parent = child;
    }
    const copy = copyOf(structure);
    parent.children.push(copy);
    extensions.push(copy);
  }
  return owner;
}

/** An object has no `Name`. A reader takes it from the label or from `nodeName`, and otherwise from an extension. */
export function labelObject(structure: CustomStructure, item: Item, nodeName: string, writing: Writing): string {
  const prefix = structure.identifier.replace("Object", "").toLowerCase();
  const label = structure.name = writing.labels.take(prefix, item, item.name === nodeName ? "" : item.name);
  const implied = NUMBERED_LABEL.test(label) ? nodeName : label.slice(1);
  if (item.name && item.name !== implied) structure.children.push(ownExtension("name", item.name));
  annotate(structure, item, writing);
  return label;
}

function isPlainExtension(structure: Structure): boolean {
  if (isCustom(structure)) {
    return structure.identifier === "Extension" &&
      structure.properties.entries().every(([key, value]) =>
        (key === "applic" || key === "type") && typeof value === "string"
      );
  }
  return !structure.states && structure.type !== "base64" &&
    !(structure.type === "type" && structure.values.includes("base64"));
}

/** Items may share their extensions, and each place in the output needs names and references of its own. */
function copyOf(root: Structure): Structure {
  const copies = new Map<Structure, Structure>();
  for (const [structure, parent] of subtreeOf(root)) {
    const copy = isCustom(structure)
      ? { ...structure, properties: new Map(structure.properties), children: [] }
      : { ...structure };
    copies.set(structure, copy);
    if (parent) (copies.get(parent) as CustomStructure).children.push(copy);
  }
  return copies.get(root)!;
}

/** After passes, an extension's names may be there twice, and what it refers to may be gone. */
export function mendExtensions(structures: readonly Structure[], { extensions, context }: Writing): void {
  if (extensions.length === 0) return;
  const foreign = new Set(extensions.flatMap((root) => subtreeOf(root).map(([structure]) => structure)));
  const all = structures.flatMap((root) => subtreeOf(root));
  const names = new NameTable();
  for (const isForeign of [false, true]) {
    for (const [structure, parent] of all) {
      if (foreign.has(structure) === isForeign && !names.add(structure, parent)) delete structure.name;
    }
  }
  let broken = 0;
  for (const structure of foreign) {
    mapReferences(structure, (reference) => {
      if (names.resolve(reference, structure)) return reference;
      broken++;
      return null;
    });
  }
  if (broken) {
    context.warn("lost-native", `set ${counted(broken, "reference")} in extensions to null, for lack of a target`);
  }
}
