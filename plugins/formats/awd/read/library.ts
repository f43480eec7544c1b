import { countedNames, OBJECT_BYTES, spend } from "../../../../core/internal.ts";
import { counted, createScene, MeshkilnError, type ReadContext, remembered, type Scene } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import type { AwdReadOptions } from "../options.ts";
import type { Assets } from "./assets.ts";

/** What the blocks so far have become, by address and by kind. */
export class Library {
  readonly context: ReadContext<AwdReadOptions>;
  readonly scene: Scene = createScene();
  /** The block being read. Errors name its offset. */
  block = { id: 0, offset: 0 };
  readonly cubeNames = new Set<string>();
  readonly #notes = new Map<string, { noun: string; items: { name: string }[] }>();
  readonly #addresses = new Map<number, [kind: string, asset?: unknown]>();
  readonly #lists = new Map<string, unknown[]>();
  readonly #referred = new Set<unknown>();
  #badReferences = 0;
  readonly #deferred: (() => void)[] = [];

  constructor(context: ReadContext<AwdReadOptions>) {
    this.context = context;
  }

  add<Kind extends keyof Assets>(kind: Kind, asset: Assets[Kind]): void {
    this.all(kind).push(asset);
    this.alias(kind, asset);
  }

  /** Lets the current block's address stand for an asset. */
  alias<Kind extends keyof Assets>(kind: Kind, asset: Assets[Kind]): void {
    if (this.block.id) this.#addresses.set(this.block.id, [kind, asset]);
  }

  /** Marks the current block as one that may be referred to, though it stands for nothing. */
  addNothing(): void {
    if (this.block.id) this.#addresses.set(this.block.id, ["nothing"]);
  }

  /** In the order of the file. */
  all<Kind extends keyof Assets>(kind: Kind): Assets[Kind][] {
    return remembered(this.#lists, kind, () => []) as Assets[Kind][];
  }

  /** Those that no block has referred to. */
  unused<Kind extends keyof Assets>(kind: Kind): Assets[Kind][] {
    return this.all(kind).filter((asset) => !this.#referred.has(asset));
  }

  /** The asset at `address`, if it is of this kind. */
  peek<Kind extends keyof Assets>(kind: Kind, address: number): Assets[Kind] | undefined {
    const [found, asset] = this.#addresses.get(address) ?? [];
    if (found !== kind) return undefined;
    this.#referred.add(asset);
    return asset as Assets[Kind];
  }

  /** Follows a reference. One to a later block is an error; one to the wrong thing counts as none, as in Away3D. */
  find<Kind extends keyof Assets>(kind: Kind, address: number = 0): Assets[Kind] | undefined {
    const asset = this.peek(kind, address);
    if (asset || address === 0) return asset;
    const known = this.#addresses.get(address);
    if (!known && this.block.id > 0 && address >= this.block.id) {
      throw this.error(`it refers to block ${address}, but a reference must point to an earlier block`);
    }
    if (known?.[0] !== "nothing") this.#badReferences++;
    return undefined;
  }

  error(fault: string, offset: number = this.block.offset): MeshkilnError {
    return new MeshkilnError("malformed", `the block at byte ${offset}: ${fault}`, { offset });
  }

  /** Call before making vertices that the file does not store one by one. */
  countVertices(count: number, offset: number = this.block.offset): void {
    spend(this.context.limits, "vertices", count, "vertices", { offset });
  }

  /** Call before repeating what the file stores once: a few blocks can call for joints x instances x frames. */
  countCopies({ objects = 0, floats = 0 }: { objects?: number; floats?: number }, offset: number): void {
    spendBytes(this.context.limits, objects * OBJECT_BYTES + floats * 4, { offset });
  }

  /** Puts off making what has been counted until it is needed, since later blocks may still exceed a limit. */
  defer(make: () => void): void {
    this.#deferred.push(make);
  }

  makeDeferred(): void {
    for (const make of this.#deferred.splice(0)) make();
  }

  /** For errors that are found once the scene is whole. */
  locate(item: object, offset: number = this.block.offset): void {
    this.context.locate?.(item, { offset });
  }

  /** Gathers what Away3D ignores too into one note of each kind, which is `saying` and then the names. */
  noteOn(item: { name: string }, noun: string, saying: string): void {
    remembered(this.#notes, saying, () => ({ noun, items: [] })).items.push(item);
  }

  report(): void {
    for (const [saying, { noun, items }] of this.#notes) {
      this.context.note("ignored-data", `${saying} ${countedNames(items, noun)}`);
    }
    if (this.#badReferences === 0) return;
    const references = counted(this.#badReferences, "reference");
    this.context.warn("bad-reference", `ignored ${references} to a block that is missing or of the wrong type`);
  }
}
