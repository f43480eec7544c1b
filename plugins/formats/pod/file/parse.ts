// Bytes to a typed document.
import { type FileInParts, FLOAT32_MAX, OBJECT_BYTES } from "../../../../core/internal.ts";
import { ByteReader } from "../../../../core/io/byte_reader.ts";
import { hasMagic } from "../../../../core/io/bytes.ts";
import { decodeName, peekText } from "../../../../core/io/text.ts";
import { counted, type Limits, MeshkilnError, quote, remembered, type Reporter } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import type { Numbers, Placed, PodFile } from "./document.ts";
import { FIXED_ONE } from "./enums.ts";
import {
  BULK_IDS,
  END_TAG,
  type Field,
  FILE,
  FIXED_POINT_FLAG,
  LARGE_BLOCK,
  type Layout,
  type NumberKind,
  SCENE_FLAGS_ID,
} from "./layout.ts";
import { BIG_ENDIAN_START, POD_VERSION, VERSION_START } from "./magic.ts";

const TAG_SIZE = 8;
const READ_AHEAD = 2 ** 13;

/** An error about one record, such as `malformed("a mesh", mesh, "has no positions")`. */
export function malformed(subject: string, { offset }: Placed, problem: string): MeshkilnError {
  return new MeshkilnError("malformed", `${subject} at byte ${offset} ${problem}`, { offset });
}

/** Refuses NaN, and numbers that have grown beyond float32 by the time they are in the scene. */
export function demandFinite(subject: string, record: Placed, what: string, values: Numbers): void {
  for (let at = 0; at < values.length; at++) {
    if (Math.abs(values[at]) <= FLOAT32_MAX) continue;
    throw malformed(subject, record, `has ${values[at]} in its ${what}; expected a finite 32-bit number`);
  }
}

export function parsePod(input: Uint8Array | FileInParts, context: Reporter & { limits: Limits }): PodFile {
  const bytes = input instanceof Uint8Array ? input : withoutBulk(input);
  demandVersion(bytes);
  const parser = new Parser(bytes, context);
  const file = parser.record(FILE) as Partial<PodFile>;
  if (!file.scene) {
    const message = `the file ends at byte ${bytes.length}, before its scene block`;
    throw new MeshkilnError("truncated", message, { offset: bytes.length });
  }
  if (parser.skipped.size) {
    const ids = [...parser.skipped].slice(0, 8).join(", ");
    context.warn("lost-native", `skipped ${counted(parser.skipped.size, "kind")} of unknown block: ${ids}`);
  }
  if (!(input instanceof Uint8Array)) file.scene.meshes.forEach((mesh) => mesh.file = input);
  return file as PodFile;
}

/** The file with gaps for its large vertex and index blocks, which are better read straight into their arrays. */
function withoutBulk(file: FileInParts): Uint8Array {
  const bytes = new Uint8Array(file.size), view = new DataView(bytes.buffer);
  let loaded = 0;
  const loadTo = (end: number): void => {
    if (end > loaded) loaded += file.read(bytes.subarray(loaded, end + READ_AHEAD), loaded).length;
  };
  loadTo(LARGE_BLOCK);
  for (let at = 0; at + TAG_SIZE <= file.size;) {
    loadTo(at + TAG_SIZE + 4);
    const [id, length] = [view.getUint32(at, true), view.getUint32(at + 4, true)];
    at += TAG_SIZE + length;
    if (length >= LARGE_BLOCK && BULK_IDS.includes(id)) loaded = at;
  }
  loadTo(file.size);
  return bytes;
}

function demandVersion(bytes: Uint8Array): void {
  const start = `${VERSION_START}${POD_VERSION}\0`;
  if (hasMagic(bytes, start.slice(0, bytes.length))) return;
  const refuse = (code: string, message: string): never => {
    throw new MeshkilnError(code, message, { offset: 0 });
  };
  if (hasMagic(bytes, BIG_ENDIAN_START.slice(0, 4))) {
    refuse("unsupported", "the tag at byte 0 is big-endian, and only little-endian POD files can be read");
  }
  if (hasMagic(bytes, VERSION_START.slice(0, 4))) {
    const [version] = peekText(bytes.subarray(TAG_SIZE, TAG_SIZE + 32)).split("\0");
    refuse("unsupported", `the block at byte 0 gives the version ${quote(version)}; expected ${quote(POD_VERSION)}`);
  }
  if (/^=(pod|head\d|encoding|begin|over|item|cut)\b/m.test(peekText(bytes.subarray(0, 65536)))) {
    refuse("unsupported", `this is Perl documentation, not a PowerVR model, which has ${POD_VERSION} at byte 8`);
  }
  refuse("malformed", `this is not a PowerVR POD file; expected the version block ${quote(POD_VERSION)} at byte 0`);
}

/** The flag comes after some of the numbers that it governs, so it is looked up first. */
function usesFixedPoint(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at + TAG_SIZE + 4 <= bytes.length; at += TAG_SIZE + view.getUint32(at + 4, true)) {
    if (view.getUint32(at, true) === SCENE_FLAGS_ID) return (bytes[at + TAG_SIZE] & FIXED_POINT_FLAG) !== 0;
  }
  return false;
}

type Fields = Record<string, unknown>;

class Parser {
  readonly skipped = new Set<number>();
  readonly #reader: ByteReader;
  readonly #context: Reporter & { limits: Limits };
  readonly #fixedPoint: boolean;
  readonly #fieldsById = new Map<Layout, Map<number, [string, Field]>>();

  constructor(bytes: Uint8Array, context: Reporter & { limits: Limits }) {
    this.#reader = new ByteReader(bytes);
    this.#context = context;
    this.#fixedPoint = usesFixedPoint(bytes);
  }

  /** Reads up to the end tag of block `id`, or to the end of the file. Only the layouts nest, never the input. */
  record(layout: Layout, id?: number): Fields {
    const reader = this.#reader;
    const known = this.#fieldsOf(layout);
    const offset = Math.max(0, reader.offset - TAG_SIZE);
    spendBytes(this.#context.limits, 2 * OBJECT_BYTES, { offset });
    const fields: Fields = { offset };
    const counts = new Map<string, number>();
    for (const [name, field] of known.values()) if (field.is === "list") fields[name] = [];
    while (id !== undefined || reader.remaining >= TAG_SIZE) {
      if (reader.remaining < TAG_SIZE) reader.need(TAG_SIZE, `the end tag of block ${id}`);
      const [tag, length] = [reader.u32(), reader.u32()];
      if (id !== undefined && tag === END_TAG + id) break;
      const [name, field] = known.get(tag) ?? [];
      if (!name || !field) {
        reader.skip(length, length ? `block ${tag % END_TAG}` : undefined);
        if (tag > 0 && tag < END_TAG) this.skipped.add(tag);
      } else if (field.is === "record") fields[name] = this.record(field.layout, tag);
      else if (field.is === "list") (fields[name] as Fields[]).push(this.record(field.layout, tag));
      else if (field.is === "count") counts.set(field.list, this.#leaf(field, length) as number);
      else fields[name] = this.#leaf(field, length);
    }
    for (const [list, count] of counts) {
      const { length } = fields[list] as Fields[];
      if (length !== count) throw malformed(`block ${id}`, { offset }, `declares ${count} ${list} but holds ${length}`);
    }
    return fields;
  }

  #fieldsOf(layout: Layout): Map<number, [string, Field]> {
    return remembered(
      this.#fieldsById,
      layout,
      () => new Map(Object.entries(layout).map((entry) => [entry[1].id, entry])),
    );
  }

  #leaf(field: Field, length: number): unknown {
    const reader = this.#reader;
    if (length > reader.remaining) reader.need(length, `block ${field.id}`);
    if (field.is === "bytes") return reader.bytes(length);
    if (field.is === "text") {
      const bytes = reader.bytes(length);
      const end = bytes.indexOf(0);
      return decodeName(end < 0 ? bytes : bytes.subarray(0, end), this.#context);
    }
    const count = field.is === "numbers" ? field.length ?? Math.ceil(length / 4) : 1;
    const end = reader.position + length;
    if (length < count * 4) {
      throw malformed(`block ${field.id}`, reader, `holds ${length} bytes; expected ${count * 4}`);
    }
    const values = this.#numbers("kind" in field ? field.kind : "u32", count);
    reader.position = end;
    return field.is === "numbers" ? values : values[0];
  }

  /** Short lists are plain arrays: a file of many nodes would otherwise spend its time making typed ones. */
  #numbers(kind: NumberKind, count: number): Numbers {
    const reader = this.#reader;
    const values = count <= 16 ? [] : new Float64Array(count);
    for (let at = 0; at < count; at++) {
      if (kind === "real") values[at] = this.#fixedPoint ? reader.i32() / FIXED_ONE : reader.f32();
      else values[at] = reader[kind]();
    }
    return values;
  }
}
