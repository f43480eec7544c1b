import { type Item, type Json, quote } from "../../../../core/mod.ts";
import { parseJson } from "../../_shared/extras.ts";
import { EXTENSIONS, type Kept, LABEL, stepsTo } from "../native.ts";
import type { CustomStructure, Structure } from "../file/mod.ts";
import { childrenOf, isCustom, mapReferences, subtreeOf } from "../shared/tree.ts";
import { INTERPRETED, NODES, OWN_EXTENSION, type OwnExtension, TOP_LEVEL } from "../shared/vocabulary.ts";
import { locate, type Reading } from "./reading.ts";

type Parent = Pick<CustomStructure, "children">;

/** Gives an item what any structure may have: a label, extras, extensions, and a name that OpenGEX has no place for. */
export function adopt<Owner extends Partial<Item>>(item: Owner, structure: CustomStructure, reading: Reading): Owner {
  if (structure.name) LABEL.set(item, labelOf(structure, reading));
  adoptExtensions(
    item,
    structure,
    reading,
    ({ identifier }) =>
      NODES.has(structure.identifier)
        ? NODES.has(identifier)
        : structure.identifier === "Material" && identifier === "Texture",
  );
  return locate(item, structure, reading);
}

/** `hasOwner` tells the children that become items themselves, and keep their own extensions. */
export function adoptExtensions(
  item: Partial<Item>,
  parent: Parent,
  reading: Reading,
  hasOwner: (child: CustomStructure) => boolean,
): void {
  const name = ownExtension(parent, "name", reading);
  if (name !== undefined) item.name = name;
  const extras = ownExtension(parent, "extras", reading);
  if (extras !== undefined) item.extras = parseExtras(extras, reading);

  const kept: Kept[] = [];
  const pending: Holder[] = [{ structure: parent }];
  for (const holder of pending) {
    holder.structure.children.forEach((child, place) => {
      if (!isCustom(child) || isOwn(child) || (!holder.up && hasOwner(child))) return;
      if (!INTERPRETED.has(child.identifier)) {
        kept.push({ path: pathTo(holder), structure: relabelled(child, reading) });
      } else if (holder.structure !== reading.source && TOP_LEVEL.has(child.identifier)) {
        throw reading.source.error(child, `cannot stand inside ${(holder.structure as CustomStructure).identifier}`);
      } else pending.push({ structure: child, up: holder, place });
    });
  }
  if (kept.length) EXTENSIONS.set(item, kept);
}

/** A structure being searched, with the way back to the owner. */
interface Holder {
  structure: Parent;
  up?: Holder;
  place?: number;
  steps?: string[];
}

function pathTo(holder: Holder): string[] {
  const path: string[] = [];
  for (let at = holder; at.up; at = at.up) path.push((at.up.steps ??= stepsTo(at.up.structure.children))[at.place!]);
  return path.reverse();
}

function isOwn({ identifier, properties }: CustomStructure): boolean {
  const type = properties.get("type");
  return identifier === "Extension" && typeof type === "string" && type.startsWith(OWN_EXTENSION);
}

/** The text of one of the extensions that our writer adds. */
export function ownExtension(parent: Parent, type: OwnExtension, { source }: Reading): string | undefined {
  const found = childrenOf(parent, "Extension").find((child) => child.properties.get("type") === OWN_EXTENSION + type);
  return found && source.string(found);
}

function parseExtras(text: string, { context }: Reading): Json | undefined {
  const extras = parseJson(text, context.limits);
  if (extras !== undefined) return extras;
  context.warn("lost-extras", `dropped extras that are not JSON or nest too deeply: ${quote(text)}`);
}

/** The writer gives all nodes, objects and materials global names, so references to them must be global too. */
function relabelled(root: Structure, reading: Reading): Structure {
  for (const [structure] of subtreeOf(root)) {
    mapReferences(structure, (reference) => {
      const target = reading.source.resolve(reference, structure);
      return target && isCustom(target) && TOP_LEVEL.has(target.identifier) ? labelOf(target, reading) : reference;
    });
  }
  return root;
}

function labelOf(structure: Structure, { source, labels }: Reading): string {
  const name = structure.name!;
  if (name[0] === "$") return name;
  if (!labels.has(structure)) {
    let label = `$${name.slice(1)}_${labels.size + 1}`;
    while (source.resolve(label)) label += "_";
    labels.set(structure, label);
  }
  return labels.get(structure)!;
}
