import { type Json, MeshkilnError, quote, remembered, type WriteContext } from "../../../../core/mod.ts";
import type { Codec } from "../file/blocks/codec.ts";
import { FieldWriter } from "../file/blocks/field_writer.ts";
import { namespaceBlock } from "../file/blocks/file.ts";
import type { AttributeTypes, FileWriter, StoredAttribute } from "../file/blocks/file_state.ts";
import type { AwdPrecision, PiecedBlock } from "../file/container/types.ts";
import type { AwdUserBlock } from "../native.ts";
import type { AwdWriteOptions } from "../options.ts";

const LAST_HANDLE = 0xff;

/** Encodes blocks and numbers them without gaps. An address exists only once it is added, so none points ahead. */
export class BlockList implements FileWriter {
  readonly context: WriteContext<AwdWriteOptions>;
  readonly doubles: AwdPrecision;
  /** The block that each object has become. */
  readonly addresses = new Map<unknown, number>();
  readonly #handles = new Map<string, number>([["", 0]]);
  readonly #numbers = new Map<unknown, number>();
  readonly #types: AttributeTypes;
  readonly #typesByName: Map<string, StoredAttribute>;
  #waiting: PiecedBlock[] = [];
  #count = 0;

  constructor(context: WriteContext<AwdWriteOptions>, doubles: AwdPrecision, types: AttributeTypes = new Map()) {
    this.context = context;
    this.doubles = doubles;
    this.#types = types;
    this.#typesByName = new Map(types.values().flatMap((list) => list));
  }

  /** Extras that a script has replaced can only go by the attribute's name. */
  sourceOf(extras: Json, key: string): StoredAttribute | undefined {
    return (this.#types.get(extras) ?? this.#typesByName).get(key);
  }

  /** Returns the block's address. */
  add<Block>(codec: Codec<Block>, block: Block): number {
    const fields = new FieldWriter(this);
    codec.write(fields, block);
    return this.#append(0, codec.type, fields.pieces());
  }

  addUserBlock({ namespace, type, data }: AwdUserBlock): void {
    const handle = this.handleOf(namespace);
    if (handle === undefined) {
      throw new MeshkilnError("unsupported", `AWD holds ${LAST_HANDLE} namespaces; ${quote(namespace)} is one more`);
    }
    this.#append(handle, type, data);
  }

  /** The address that `add` returned the first time for this key. */
  once(key: unknown, add: () => number): number {
    return remembered(this.addresses, key, add);
  }

  /** A number that stands for an object, to build keys from. */
  numberOf(object: unknown): number {
    return remembered(this.#numbers, object, () => this.#numbers.size);
  }

  handleOf(name: string): number | undefined {
    const handle = this.#handles.size;
    if (this.#handles.has(name) || handle > LAST_HANDLE) return this.#handles.get(name);
    this.#handles.set(name, handle);
    this.add(namespaceBlock, { handle, name });
    return handle;
  }

  /** The blocks added since the last call. */
  take(): PiecedBlock[] {
    const blocks = this.#waiting;
    this.#waiting = [];
    return blocks;
  }

  #append(namespace: number, type: number, data: PiecedBlock["data"]): number {
    this.#waiting.push({ id: ++this.#count, namespace, type, data });
    return this.#count;
  }
}
