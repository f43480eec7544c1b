import { MeshkilnError } from "../errors.ts";
import { causeOf, diskFileSystem, writeChunks } from "../io/disk.ts";
import { system } from "../io/system.ts";
import { identityOf, textOf } from "./file_state.ts";

const HEADER = "meshkiln written 1";

/** A file that a build has written, or was about to. */
export interface Written {
  path: string;
  size: number;
  hash: string;
  input: string;
  target: string;
}

/**
 * The files that builds have made, and may therefore delete. Each is entered before it is written, so a kill orphans
 * none. It is kept apart from the cache, which any change of version or damage empties.
 */
export class Ledger {
  readonly #root: string;
  readonly #path?: string;
  /** By identity. After a kill or a change of case, one may have several. */
  readonly #records = new Map<string, Written[]>();
  #isOnDisk = false;
  #hasChanged = false;

  /** Without a `path`, it is kept in memory alone. */
  constructor(root: string, path?: string) {
    [this.#root, this.#path] = [root, path];
  }

  /** `recover` gives what is known from elsewhere, for when the ledger is lost. */
  async load(recover?: () => Promise<Written[]>): Promise<void> {
    const [header, ...lines] = textOf(this.#path!).split("\n");
    this.#isOnDisk = header === HEADER;
    const records = this.#isOnDisk ? lines.flatMap(parseLine) : await recover?.() ?? [];
    for (const record of records) if (typeof record?.path === "string") this.#add(record);
    this.#hasChanged = !this.#isOnDisk && records.length > 0;
  }

  get all(): Written[] {
    return [...this.#records.values()].flat();
  }

  /** The records of a path, in any letter case. */
  about(path: string): Written[] {
    return this.#records.get(identityOf(this.#root, path)) ?? [];
  }

  async enter(records: readonly Written[]): Promise<void> {
    const fresh = records.filter((record) => !this.about(record.path).some((old) => lineOf(old) === lineOf(record)));
    if (fresh.length === 0) return;
    for (const record of fresh) this.#add(record);
    if (!this.#isOnDisk || this.#path === undefined) return await this.#rewrite();
    try {
      writeChunks(system.open(this.#path, "append"), [new TextEncoder().encode(fresh.map(lineOf).join(""))]);
    } catch (cause) {
      throw new MeshkilnError("cannot-write", `cannot write it: ${causeOf(cause)}`, { file: this.#path, cause });
    }
  }

  forget(record: Written): void {
    this.#records.set(identityOf(this.#root, record.path), this.about(record.path).filter((other) => other !== record));
    this.#hasChanged = true;
  }

  async save(): Promise<void> {
    if (this.#hasChanged) await this.#rewrite();
  }

  #add(record: Written): void {
    const identity = identityOf(this.#root, record.path);
    this.#records.set(identity, [...this.#records.get(identity) ?? [], record]);
  }

  async #rewrite(): Promise<void> {
    if (this.#path === undefined) return;
    const bytes = new TextEncoder().encode(HEADER + this.all.map(lineOf).join(""));
    await diskFileSystem.writeFiles([{ path: this.#path, chunks: [bytes] }]);
    [this.#isOnDisk, this.#hasChanged] = [true, false];
  }
}

// The line break comes first, so that a line which a kill has cut short does not spoil the next.
const lineOf = ({ path, size, hash, input, target }: Written): string =>
  `\n${JSON.stringify({ path, size, hash, input, target })}`;

function parseLine(line: string): Written[] {
  try {
    return [JSON.parse(line)];
  } catch {
    return [];
  }
}
