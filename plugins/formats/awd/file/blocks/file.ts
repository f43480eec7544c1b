// The blocks that describe the file itself.
import type { Codec } from "./codec.ts";
import { METADATA, type Values } from "./properties.ts";

export interface NamespaceBlock {
  handle: number;
  name: string;
}

export const namespaceBlock: Codec<NamespaceBlock> = {
  type: 254,
  read: (fields) => ({ handle: fields.u8(), name: fields.string() }),
  write: (out, { handle, name }) => out.u8(handle).string(name),
};

export const metadataBlock: Codec<Values<typeof METADATA>> = {
  type: 255,
  // Exporters leave this block empty or get its lengths wrong, and nothing in it is worth refusing a file for.
  read(fields): Values<typeof METADATA> {
    const values: Values<typeof METADATA> = {};
    const names = Object.keys(METADATA) as (keyof typeof METADATA)[];
    fields.skip(Math.min(4, fields.remaining));
    while (fields.remaining >= 6) {
      const [key, length] = [fields.u16(), fields.u32()];
      const name = names.find((known) => METADATA[known][0] === key);
      // Prefab3D repeats a text's length in two bytes that it does not count.
      if (name && fields.remaining >= length + 2 && fields.u16() !== length) fields.position -= 2;
      if (length > fields.remaining) break;
      const bytes = fields.bytes(length);
      if (name) values[name] = new TextDecoder().decode(bytes);
    }
    return values;
  },
  write: (out, values) => out.properties(METADATA, values),
};
