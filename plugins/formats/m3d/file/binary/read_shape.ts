import { MeshkilnError, quote } from "../../../../../core/mod.ts";
import { faceCountOf, type M3dDocument, NONE, type Shape } from "../document.ts";
import { COMMANDS, DIALECTS } from "../tables.ts";
import type { ChunkReader } from "./chunk_reader.ts";

type Dialect = typeof DIALECTS[number];

/** Nothing says which dialect a chunk is in, so it is the first under which all of it makes sense. */
export function readShape(chunk: ChunkReader, document: M3dDocument, shapeCount: number): Shape {
  const name = chunk.string(), bone = chunk.index(chunk.widths.bone), start = chunk.position;
  const shape = { name, bone: bone < document.bones.length ? bone : NONE };
  const attempt = (dialect: Dialect): ReturnType<typeof readCommands> => {
    chunk.position = start;
    return readCommands(chunk, dialect, document, shapeCount);
  };
  const namesFaces = ({ id, values: [first, count] }: Shape["commands"][number]): boolean =>
    COMMANDS[id].keyword !== "mesh" ||
    (first >= 0 && (count === NONE || count > 0) && first + Math.max(1, count) <= faceCountOf(document));
  for (const dialect of DIALECTS.slice(0, -1)) {
    try {
      const { commands, unknown } = attempt(dialect);
      if (unknown === undefined && commands.every(namesFaces)) return { ...shape, commands };
    } catch (error) {
      if (!(error instanceof MeshkilnError) || error.code === "limit-exceeded") throw error;
    }
  }
  const { commands, unknown } = attempt(DIALECTS.at(-1)!);
  if (unknown !== undefined) {
    const message = `shape ${quote(name)} has the unknown command ${unknown}; dropped it and those that follow`;
    chunk.header.context.warn("lost-shape", message);
  }
  return { ...shape, commands };
}

function readCommands(
  chunk: ChunkReader,
  dialect: Dialect,
  document: M3dDocument,
  shapeCount: number,
): Pick<Shape, "commands"> & { unknown?: number } {
  const { widths } = chunk;
  const readArgument = (letter: string): number => {
    if (letter === "V" || letter === "Q") {
      return chunk.reference(widths.vertex, document.vertices.colors.length, "vertex");
    }
    if (letter === "T") return chunk.reference(widths.uv, document.uvs.length / 2, "UV", true);
    if (letter === "H") return chunk.reference(widths.shape, shapeCount, "shape");
    if (letter === "F" || letter === "L") return chunk.index(letter === "F" ? widths.face : 4);
    return letter === "C" ? chunk.coordinate() : letter === "B" ? chunk.u8() : chunk.u16();
  };
  const commands: Shape["commands"] = [];
  while (chunk.remaining) {
    const low = chunk.u8();
    const id = low & 0x80 ? low & 0x7f | chunk.u8() << 7 : low;
    if (id >= COMMANDS.length) return { commands, unknown: id };
    const { keyword, repeats } = COMMANDS[id];
    const letters = keyword === "inc" || keyword === "mesh" ? dialect[keyword] : COMMANDS[id].letters;
    const count = repeats ? chunk.u32() : 1;
    chunk.need(repeats ? count : 0, `a ${keyword} command of ${count} repeats`);
    chunk.countRecords(1 + Math.floor(count * letters.length / 16));
    const values = Array.from(
      { length: count * letters.length },
      (_, at) => readArgument(letters[at % letters.length]),
    );
    commands.push({ id, values, material: keyword === "use" ? chunk.string() : "" });
  }
  return { commands };
}
