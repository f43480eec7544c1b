// The blocks whose rows become records.
import { ByteWriter } from "../../../../../core/io/mod.ts";
import { quote } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import {
  type Action,
  type Asset,
  type Bone,
  type LabelGroup,
  type MaterialRecord,
  NONE,
  type Properties,
  type Shape,
} from "../document.ts";
import { COMMANDS, FULLEST_DIALECT, letterOf, PROPERTY_IDS, propertyKind, STANDARD_CHUNKS } from "../tables.ts";
import { type Block, forRows, mapRows, type Reading, readVertexIndex } from "./blocks.ts";

const UINT32_MAX = 2 ** 32 - 1;

export function readBones(reading: Reading, block: Block): Bone[] {
  const { scanner } = reading;
  const ancestors: number[] = [];
  return mapRows(reading, block, (bone) => {
    let depth = 0;
    while (scanner.take("/")) depth++;
    if (depth > ancestors.length) throw scanner.error(`a bone at depth ${depth} has no parent above it`);
    ancestors.length = depth;
    const parent = ancestors.at(-1) ?? NONE;
    ancestors.push(bone);
    return { parent, position: readVertexIndex(reading), orientation: readVertexIndex(reading), name: scanner.rest() };
  });
}

export function readMaterial(reading: Reading, block: Block): MaterialRecord {
  const { scanner, reporter } = reading;
  const name = scanner.rest();
  const properties: Properties = new Map();
  forRows(reading, block, () => {
    const keyword = scanner.word(), id = PROPERTY_IDS.get(keyword);
    if (id === undefined) {
      scanner.rest();
      return reporter.warn(
        "lost-material",
        `dropped the unknown property ${quote(keyword)} of material ${quote(name)}`,
      );
    }
    const kind = propertyKind(id);
    if (kind === "map") properties.set(id, scanner.rest());
    else if (kind === "float") properties.set(id, Math.fround(scanner.number()));
    else properties.set(id, kind === "color" ? scanner.color() : scanner.integer("a model of illumination", 255));
  });
  return { name, properties };
}

export function readShape(reading: Reading, block: Block): Shape {
  const { scanner, counts, reporter } = reading;
  const shape: Shape = { name: scanner.rest(), bone: NONE, commands: [] };
  const readArgument = (letter: string): number => {
    if (letter === "V" || letter === "Q") return readVertexIndex(reading);
    if (letter === "T") return scanner.integer("a UV", counts.uvs - 1, NONE);
    if (letter === "H") return scanner.integer("a shape", counts.shapes - 1);
    if (letter === "F") return scanner.integer("a face", UINT32_MAX, NONE);
    return letter === "C" ? scanner.number() : scanner.integer("a number", letter === "B" ? 0xff : 0xffff);
  };
  mapRows(reading, block, () => {
    const word = scanner.word();
    if (word === "group") {
      const bone = scanner.integer("a bone", UINT32_MAX, NONE);
      shape.bone = bone < counts.bones ? bone : NONE;
      return;
    }
    const id = COMMANDS.findIndex(({ keyword }) => keyword === (word === "sphere" ? "shpere" : word));
    if (id < 0) {
      scanner.rest();
      return reporter.warn("lost-shape", `dropped the unknown command ${quote(word)} of shape ${quote(shape.name)}`);
    }
    const { keyword, repeats, letters } = COMMANDS[id];
    const count = repeats ? scanner.integer("a count of repeats", UINT32_MAX) : 1;
    const bracketed = repeats && scanner.more() && scanner.take("[");
    const values: number[] = [];
    while (values.length < count * letters.length) values.push(readArgument(letterOf(id, values.length)));
    if (bracketed && !(scanner.more() && scanner.take("]"))) throw scanner.expected(`"]" after ${count} repeats`);
    const fullest = keyword === "inc" || keyword === "mesh" ? FULLEST_DIALECT[keyword] : "";
    while (values.length < fullest.length && scanner.more()) values.push(readArgument(fullest[values.length]));
    shape.commands.push({ id, values, material: keyword === "use" ? scanner.rest() : "" });
  });
  return shape;
}

export function readLabels(reading: Reading, block: Block): LabelGroup {
  const { scanner } = reading;
  const group: LabelGroup = { name: scanner.rest(), language: "", color: 0, labels: [] };
  mapRows(reading, block, () => {
    const start = scanner.mark(), keyword = scanner.word();
    if (keyword === "color") group.color = scanner.color();
    else if (keyword === "lang") group.language = scanner.rest();
    else {
      scanner.seek(start);
      group.labels.push({ vertex: readVertexIndex(reading), text: scanner.rest() });
    }
  });
  return group;
}

export function readAction(reading: Reading, block: Block): Action {
  const { scanner } = reading;
  const duration = scanner.integer("a duration in milliseconds", UINT32_MAX), name = scanner.rest();
  spendBytes(reading.limits, block.rows * 20, block.start);
  const times = new Uint32Array(block.rows), counts = new Uint32Array(block.rows);
  const transforms = new Int32Array(block.rows * 3);
  let frames = 0, at = 0;
  forRows(reading, block, () => {
    if (frames === 0 || scanner.peek() === "f") {
      const start = scanner.mark();
      if (scanner.word() !== "frame") {
        scanner.seek(start);
        throw scanner.expected('"frame"');
      }
      times[frames++] = scanner.integer("a time in milliseconds", UINT32_MAX);
      return;
    }
    counts[frames - 1]++;
    transforms[at++] = scanner.integer("a bone", reading.counts.bones - 1);
    transforms[at++] = readVertexIndex(reading);
    transforms[at++] = readVertexIndex(reading);
  });
  return {
    name,
    duration,
    times: times.slice(0, frames),
    counts: counts.slice(0, frames),
    transforms: transforms.subarray(0, at),
  };
}

export function readPrivateChunk(reading: Reading, block: Block): Asset {
  const { scanner } = reading;
  const name = scanner.rest();
  if (!/^[!-~]{4}$/.test(name) || STANDARD_CHUNKS.has(name)) {
    throw scanner.error(`expected the four-letter magic of a private chunk, found ${quote(name)}`);
  }
  const bytes = new ByteWriter();
  forRows(reading, block, () => {
    const digits = scanner.rest().replace(/[ \t]+/g, "");
    if (digits.length % 2 || /[^0-9a-f]/i.test(digits)) throw scanner.error("expected pairs of hexadecimal digits");
    // Node 24 lacks Uint8Array.fromHex.
    for (let at = 0; at < digits.length; at += 2) bytes.u8(parseInt(digits.slice(at, at + 2), 16));
  });
  return { name, bytes: bytes.finish() };
}
