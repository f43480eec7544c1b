// Above the records lies a graph: objects with properties, and connections from objects to their owners.
import { type Json, quote, type Reporter } from "../../../../core/mod.ts";
import {
  asText,
  childOf,
  childrenOf,
  type Document,
  faultAt,
  type FbxRecord,
  isNumeric,
  type Value,
} from "./document.ts";

export interface Property {
  type: string;
  flags: string;
  numbers: number[];
  text?: string;
}

type Properties = ReadonlyMap<string, Property>;

/** One end of a connection. `property` is the owner's property that it feeds, or empty. */
export interface Link {
  object: FbxObject;
  property: string;
}

/** Exporters mark these as the user's, but add them to every object. */
const BOOKKEEPING = /^(currentUVSet|MaxHandle|lockInfluenceWeights|filmboxTypeID|mr displacement .*)$/;

export class FbxObject {
  readonly record: FbxRecord;
  /** Such as "Model" or "Deformer". */
  readonly type: string;
  /** Such as "LimbNode" or "Skin". */
  readonly subtype: string;
  readonly properties: Properties;
  readonly inputs: Link[] = [];
  readonly owners: Link[] = [];
  readonly #name: string;
  readonly #defaults?: Properties;
  #animated?: Set<string>;

  constructor(record: FbxRecord, defaults?: Properties) {
    const label = asText(record.values[1]);
    this.record = record;
    // Binary files say "name\0\1Class", and text says "Class::name".
    this.#name = label.includes("\0\x01") ? label.split("\0\x01")[0] : label.replace(/^\w*::/, "");
    this.type = record.name;
    this.subtype = asText(record.values[2]);
    this.properties = propertiesOf(record);
    this.#defaults = defaults;
  }

  /** Maya and 3ds Max name only the model, and not the geometry, camera or light that it holds. */
  get name(): string {
    if (this.#name || !/^(Geometry|NodeAttribute)$/.test(this.type)) return this.#name;
    return this.owners.find(({ object }) => object.type === "Model")?.object.name ?? "";
  }

  get label(): string {
    return `${this.type} ${quote(this.name)}`;
  }

  /** A property's numbers. Those that it lacks come from `fallback`, which also says how many there are. */
  numbers<List extends readonly number[]>(name: string, fallback: List): List {
    const stored = (this.properties.get(name) ?? this.#defaults?.get(name))?.numbers;
    return stored ? fallback.map((value, k) => stored[k] ?? value) as readonly number[] as List : fallback;
  }

  number(name: string, fallback: number): number {
    return this.numbers(name, [fallback])[0];
  }

  text(name: string): string {
    return this.properties.get(name)?.text ?? "";
  }

  inputsOf(type: string, subtype?: string): FbxObject[] {
    return matching(this.inputs, type, subtype);
  }

  ownersOf(type: string): FbxObject[] {
    return matching(this.owners, type);
  }

  isAnimated(property: string): boolean {
    return this.#animated?.has(property) ?? false;
  }

  connect(input: FbxObject, property: string): void {
    this.inputs.push({ object: input, property });
    input.owners.push({ object: this, property });
    if (input.type === "AnimationCurveNode") (this.#animated ??= new Set()).add(property);
  }

  /** The name, and the user's own properties as extras. */
  get item(): { name: string; extras?: Json } {
    const own = [...this.properties].filter(([name, { flags, type }]) =>
      flags.includes("U") && type !== "Compound" && !BOOKKEEPING.test(name)
    );
    if (own.length === 0) return { name: this.name };
    return { name: this.name, extras: Object.fromEntries(own.map(([name, property]) => [name, jsonOf(property)])) };
  }
}

function matching(links: Link[], type: string, subtype?: string): FbxObject[] {
  const fits = ({ object, property }: Link): boolean =>
    !property && object.type === type && object.subtype === (subtype ?? object.subtype);
  return [...new Set(links.filter(fits).map(({ object }) => object))];
}

function jsonOf({ type, numbers, text }: Property): Json {
  if (numbers.length === 0) return text ?? null;
  const values = numbers.map((value) => Number.isFinite(value) ? value : null);
  return /^bool/i.test(type) ? numbers[0] !== 0 : values.length === 1 ? values[0] : values;
}

function propertiesOf(record: FbxRecord | undefined): Properties {
  const entries = childrenOf(childOf(record, "Properties70"), "P");
  return new Map(entries.map(({ values: [name, type, , flags, ...values] }) => [asText(name), {
    type: asText(type),
    flags: asText(flags),
    numbers: values.filter(isNumeric).map(Number),
    text: values.find((value) => typeof value === "string"),
  }]));
}

/** The file's objects in order, connected. */
export function objectsOf({ root }: Document, report: Reporter): FbxObject[] {
  const [list, connections] = ["Objects", "Connections"].map((name) => {
    const section = childOf(root, name);
    if (!section) throw faultAt(root, "the file", `ends without its ${name}`, "truncated");
    return section.children;
  });
  const templates = new Map<string, Properties>();
  for (const definition of childrenOf(childOf(root, "Definitions"), "ObjectType")) {
    const template = childOf(definition, "PropertyTemplate");
    templates.set(`${asText(definition.values[0])} ${asText(template?.values[0])}`, propertiesOf(template));
  }
  const byType = new Map(Array.from(templates, ([key, properties]) => [key.split(" ")[0], properties]));
  const byId = new Map<Value, FbxObject>();
  const objects = list.map((record) => {
    // Cameras and lights are of one type, whose template fits only one of them.
    const isShared = record.name === "NodeAttribute";
    const defaults = isShared ? templates.get(`NodeAttribute Fbx${asText(record.values[2])}`) : byType.get(record.name);
    const object = new FbxObject(record, defaults);
    const [id] = record.values;
    if (byId.has(id)) report.warn("bad-reference", faultAt(record, object.label, "repeats the id of another").message);
    else if (isNumeric(id)) byId.set(id, object);
    return object;
  });
  for (const { values: [kind, from, to, name] } of connections) {
    const [input, owner] = [byId.get(from), byId.get(to)];
    if (!input || !owner || (kind !== "OO" && kind !== "OP")) continue;
    owner.connect(input, kind === "OP" ? asText(name) : "");
  }
  return objects;
}
