// The blocks that make up the scene graph.
import type { Mat4 } from "../../../../../core/mod.ts";
import type { Codec, NamedBlock } from "./codec.ts";
import type { FieldReader } from "./field_reader.ts";
import type { FieldWriter } from "./field_writer.ts";
import { CAMERA, COMMAND, LIGHT, OBJECT, type TypedValues, type Values } from "./properties.ts";

export interface Placement extends NamedBlock {
  parent: number;
  matrix: Mat4;
}

export interface ObjectBlock extends Placement {
  properties: Values<typeof OBJECT>;
}

const readPlacement = (fields: FieldReader): Placement => ({
  parent: fields.u32(),
  matrix: fields.matrix(),
  name: fields.string(),
});
const writePlacement = (out: FieldWriter, { parent, matrix, name }: Placement): FieldWriter =>
  out.u32(parent).matrix(matrix).string(name);

/** In AWD 2.0 these keys mean nothing. */
const readEnd = (fields: FieldReader): Pick<ObjectBlock, "properties" | "extras"> => ({
  properties: fields.properties(fields.file.header.minorVersion > 0 ? OBJECT : {}),
  extras: fields.extras(),
});
const writeEnd = (out: FieldWriter, { properties, extras }: ObjectBlock): FieldWriter =>
  out.properties(OBJECT, properties).extras(extras);

export const containerBlock: Codec<ObjectBlock> = {
  type: 22,
  read: (fields) => ({ ...readPlacement(fields), ...readEnd(fields) }),
  write: (out, block) => writeEnd(writePlacement(out, block), block),
};

export const sceneBlock: Codec<ObjectBlock> = { ...containerBlock, type: 21 };

export interface InstanceBlock extends ObjectBlock {
  geometry: number;
  materials: number[];
}

export const instanceBlock: Codec<InstanceBlock> = {
  type: 23,
  read: (fields) => ({
    ...readPlacement(fields),
    geometry: fields.u32(),
    materials: fields.addresses(fields.u16()),
    ...readEnd(fields),
  }),
  write(out, block): void {
    writePlacement(out, block).u32(block.geometry).count(block.materials.length, "materials on a mesh");
    writeEnd(out.addresses(block.materials), block);
  },
};

export interface SkyboxBlock extends NamedBlock {
  cubeTexture: number;
}

export const skyboxBlock: Codec<SkyboxBlock> = {
  type: 31,
  read(fields): SkyboxBlock {
    const [name, cubeTexture] = [fields.string(), fields.u32(), fields.rawProperties()];
    return { name, cubeTexture, extras: fields.extras() };
  },
  write: (out, { name, cubeTexture, extras }) => out.string(name).u32(cubeTexture).noProperties().extras(extras),
};

export interface LightBlock extends Placement {
  type: number;
  properties: Values<typeof LIGHT>;
}

export const lightBlock: Codec<LightBlock> = {
  type: 41,
  read: (fields) => ({
    ...readPlacement(fields),
    type: fields.u8(),
    properties: fields.properties(LIGHT),
    extras: fields.extras(),
  }),
  write: (out, block) =>
    writePlacement(out, block).u8(block.type).properties(LIGHT, block.properties).extras(block.extras),
};

export interface CameraBlock extends Placement {
  active: boolean;
  lens: number;
  lensValues: TypedValues;
  properties: Values<typeof CAMERA>;
}

export const cameraBlock: Codec<CameraBlock> = {
  type: 42,
  read(fields): CameraBlock {
    const [placement, active, _lensCount] = [readPlacement(fields), fields.u8() !== 0, fields.u16()];
    const [lens, lensValues] = [fields.u16(), fields.typedProperties()];
    return { ...placement, active, lens, lensValues, properties: fields.properties(CAMERA), extras: fields.extras() };
  },
  write: (out, block) =>
    writePlacement(out, block).u8(Number(block.active)).u16(1).u16(block.lens).typedProperties(block.lensValues)
      .properties(CAMERA, block.properties).extras(block.extras),
};

export interface ProjectorBlock extends ObjectBlock {
  texture: number;
  aspect: number;
  fieldOfView: number;
}

export const projectorBlock: Codec<ProjectorBlock> = {
  type: 43,
  read: (fields) => ({
    ...readPlacement(fields),
    texture: fields.u32(),
    aspect: fields.f32(),
    fieldOfView: fields.f32(),
    ...readEnd(fields),
  }),
  write: (out, block) =>
    writeEnd(writePlacement(out, block).u32(block.texture).f32(block.aspect).f32(block.fieldOfView), block),
};

export interface LightPickerBlock extends NamedBlock {
  lights: number[];
}

export const lightPickerBlock: Codec<LightPickerBlock> = {
  type: 51,
  read: (fields) => ({ name: fields.string(), lights: fields.addresses(fields.u16()), extras: fields.extras() }),
  write: (out, { name, lights, extras }) =>
    out.string(name).count(lights.length, "lights").addresses(lights).extras(extras),
};

export interface CommandBlock extends ObjectBlock {
  commands: { type: number; target?: number; parent?: number }[];
}

export const commandBlock: Codec<CommandBlock> = {
  type: 253,
  read(fields): CommandBlock {
    // The placement is there whatever the first byte says.
    const [_hasPlacement, placement] = [fields.u8(), readPlacement(fields)];
    const commands = fields.list(fields.u16(), 6, () => ({ type: fields.u16(), ...fields.properties(COMMAND) }));
    return { ...placement, commands, ...readEnd(fields) };
  },
  write(out, block): void {
    writePlacement(out.u8(1), block).u16(block.commands.length);
    for (const { type, target } of block.commands) out.u16(type).properties(COMMAND, { target });
    writeEnd(out, block);
  },
};
