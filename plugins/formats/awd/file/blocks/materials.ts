import { type Json, MeshkilnError } from "../../../../../core/mod.ts";
import type { Codec, NamedBlock } from "./codec.ts";
import { COLOR_MATRIX } from "./enums.ts";
import type { FieldReader } from "./field_reader.ts";
import type { FieldWriter } from "./field_writer.ts";
import { MATERIAL, MATERIAL_2_0, type TypedValues, type Values } from "./properties.ts";

export interface StoredMethod {
  type: number;
  values: TypedValues;
  extras?: Json;
}

function readMethod(fields: FieldReader): StoredMethod {
  const [type, values] = [fields.u16(), fields.typedProperties()];
  const matrix = type === COLOR_MATRIX.type && values.get(COLOR_MATRIX.draftKey);
  if (matrix) values.set(COLOR_MATRIX.key, matrix).delete(COLOR_MATRIX.draftKey);
  return { type, values, extras: fields.extras() };
}

const writeMethod = (out: FieldWriter, { type, values, extras }: StoredMethod): FieldWriter =>
  out.u16(type).typedProperties(values).extras(extras);

export interface MaterialBlock extends NamedBlock {
  type: number;
  properties: Values<typeof MATERIAL>;
  methods: StoredMethod[];
}

export const materialBlock: Codec<MaterialBlock> = {
  type: 81,
  read(fields): MaterialBlock {
    const [name, type, count] = [fields.string(), fields.u8(), fields.u8()];
    const properties = fields.properties(fields.file.header.minorVersion > 0 ? MATERIAL : MATERIAL_2_0);
    const methods = fields.list(count, 6, () => readMethod(fields));
    return { name, type, properties, methods, extras: fields.extras() };
  },
  write(out, { name, type, properties, methods, extras }): void {
    if (methods.length > 0xff) {
      throw new MeshkilnError("unsupported", `AWD holds at most 255 methods in a material, not ${methods.length}`);
    }
    out.string(name).u8(type).u8(methods.length).properties(MATERIAL, properties);
    for (const method of methods) writeMethod(out, method);
    out.extras(extras);
  },
};

export interface PicturesBlock extends NamedBlock {
  embedded: boolean;
  /** Each an image file or, if not embedded, its URL. A texture has one, and a cube texture six. */
  pictures: Uint8Array[];
}

function readPictures(fields: FieldReader, count: number): Pick<PicturesBlock, "pictures" | "extras"> {
  const [pictures] = [fields.list(count, 4, () => fields.bytes(fields.u32())), fields.rawProperties()];
  return { pictures, extras: fields.extras() };
}

function writePictures(out: FieldWriter, { pictures, extras }: PicturesBlock): void {
  for (const picture of pictures) out.bulk(picture);
  out.noProperties().extras(extras);
}

export const textureBlock: Codec<PicturesBlock> = {
  type: 82,
  read: (fields) => ({ name: fields.string(), embedded: fields.u8() !== 0, ...readPictures(fields, 1) }),
  write: (out, block) => writePictures(out.string(block.name).u8(Number(block.embedded)), block),
};

export const cubeTextureBlock: Codec<PicturesBlock> = {
  type: 83,
  read: (fields) => ({ embedded: fields.u8() !== 0, name: fields.string(), ...readPictures(fields, 6) }),
  write: (out, block) => writePictures(out.u8(Number(block.embedded)).string(block.name), block),
};

export interface MethodBlock extends NamedBlock {
  /** For a shadow method, the light that casts the shadow. */
  light?: number;
  method: StoredMethod;
}

export const effectMethodBlock: Codec<MethodBlock> = {
  type: 91,
  read: (fields) => ({ name: fields.string(), method: readMethod(fields), extras: fields.extras() }),
  write: (out, { name, method, extras }) => writeMethod(out.string(name), method).extras(extras),
};

export const shadowMethodBlock: Codec<MethodBlock> = {
  type: 92,
  read: (fields) => ({
    name: fields.string(),
    light: fields.u32(),
    method: readMethod(fields),
    extras: fields.extras(),
  }),
  write: (out, { name, light = 0, method, extras }) => writeMethod(out.string(name).u32(light), method).extras(extras),
};
