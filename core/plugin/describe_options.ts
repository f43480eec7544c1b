import type { OptionsSchema } from "./schema.ts";

/** One option, as help shows it and as the command line parses it. */
export interface OptionInfo {
  name: string;
  /** "number", "integer", "boolean", "string", "list", or the allowed values joined by bars. */
  type: string;
  default?: unknown;
  description: string;
  /** Whether text from the command line is taken as it stands. */
  isText: boolean;
}

interface ValibotNode {
  type: string;
  entries?: Record<string, ValibotNode>;
  wrapped?: ValibotNode;
  options?: unknown[];
  literal?: unknown;
  default?: unknown;
  pipe?: (ValibotNode & { description?: string })[];
}

interface JsonSchemaNode {
  type?: string;
  enum?: unknown[];
  default?: unknown;
  description?: string;
  properties?: Record<string, JsonSchemaNode>;
}

interface DescribedSchema {
  "~standard": { jsonSchema?: { input(options: { target: string }): JsonSchemaNode } };
}

/**
 * The options that a schema lists, or undefined when it does not say. Standard Schema itself only validates, so this
 * reads valibot's structure, or else the Standard JSON Schema that other libraries offer.
 */
export function describeOptions(schema: OptionsSchema | undefined): OptionInfo[] | undefined {
  if (!schema) return [];
  const { entries } = schema as Partial<ValibotNode>;
  if (entries) return Object.entries(entries).map(([name, node]) => describeValibot(name, node));
  const properties = jsonSchemaOf(schema as DescribedSchema)?.properties;
  return properties && Object.entries(properties).map(([name, node]) => ({
    name,
    type: node.enum?.join(" | ") ?? (node.type === "array" ? "list" : node.type ?? "value"),
    default: node.default,
    description: node.description ?? "",
    isText: node.type === "string",
  }));
}

function jsonSchemaOf(schema: DescribedSchema): JsonSchemaNode | undefined {
  try {
    return schema["~standard"].jsonSchema?.input({ target: "draft-2020-12" });
  } catch {
    return undefined; // A schema that JSON Schema cannot express still validates; it only goes without help.
  }
}

function describeValibot(name: string, outer: ValibotNode): OptionInfo {
  const layers = [outer];
  for (const layer of layers) if (layer.wrapped) layers.push(layer.wrapped);
  const inner = layers[layers.length - 1];
  const actions = layers.flatMap((layer) => layer.pipe ?? []);
  return {
    name,
    type: valibotType(inner),
    default: typeof outer.default === "function" ? outer.default() : outer.default,
    description: actions.find((action) => action.type === "description")?.description ?? "",
    isText: inner.type === "string" || (inner.type === "picklist" && typeof inner.options?.[0] === "string"),
  };
}

function valibotType(node: ValibotNode): string {
  if (node.type === "picklist") return node.options!.join(" | ");
  if (node.type === "union") return (node.options as ValibotNode[]).map(valibotType).join(" | ");
  if (node.type === "literal") return String(node.literal);
  if (node.type === "array" || node.type === "tuple") return "list";
  return node.pipe?.some((action) => action.type === "integer") ? "integer" : node.type;
}
