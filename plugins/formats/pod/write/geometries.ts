import { OBJECT_BYTES } from "../../../../core/internal.ts";
import {
  type Mesh,
  nodesOf,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  type Skin,
  streamsOf,
  type WriteContext,
} from "../../../../core/mod.ts";
import { spendBytes, spendOnRepeats } from "../../_shared/costs.ts";
import { SOURCE_MESH } from "../native.ts";
import type { PodWriteOptions } from "../options.ts";
import type { Space } from "../shared/space.ts";
import { type Batch, batchesOf, USUAL_BATCH_SIZE } from "./batches.ts";
import { withSideStreams } from "./streams.ts";

/** What becomes one POD mesh. */
export interface Geometry {
  batches: Batch[];
  skin?: Skin;
  /** Its place in the source file's list. */
  rank: number;
}

/** The file's meshes. Primitives that differ only in their material share theirs. */
export class Geometries {
  readonly #space: Space;
  readonly #context: WriteContext<PodWriteOptions>;
  readonly #ids = new Map<unknown, number>();
  readonly #byContent = new Map<string, Geometry[]>();
  readonly #byPrimitive = new Map<Primitive, Geometry[]>();

  constructor(space: Space, context: WriteContext<PodWriteOptions>) {
    this.#space = space;
    this.#context = context;
  }

  /** All that have been asked for, in the source file's order. */
  get all(): Geometry[] {
    return [...this.#byContent.values()].flat().sort((a, b) => a.rank - b.rank);
  }

  /** Counts the nodes and meshes that the scene's primitives come to. Call it before asking for any. */
  reserve(scene: Scene): void {
    const { limits } = this.#context;
    const nodes = nodesOf(scene).reduce((sum, { mesh }) => sum + (mesh?.primitives.length ?? 0), 0);
    spendBytes(limits, nodes * 2 * OBJECT_BYTES);
    spendOnRepeats(
      limits,
      new Map(primitivesOf(scene).map((primitive) => [this.#keyOf(primitive), primitive])).values(),
    );
  }

  of(primitive: Primitive, mesh: Mesh): Geometry[] {
    const byContent = (): Geometry[] =>
      remembered(this.#byContent, this.#keyOf(primitive), () => this.#make(primitive, mesh));
    return remembered(this.#byPrimitive, primitive, byContent);
  }

  #keyOf({ attributes, indices, skin }: Primitive): string {
    const streams = streamsOf(attributes).map(([name, { array, normalized, scale, offset }]) =>
      `${name} ${this.#idOf(array)} ${normalized} ${scale} ${offset}`
    );
    return `${this.#idOf(indices)} ${this.#idOf(skin)} ${streams}`;
  }

  #idOf(object: unknown): number {
    return remembered(this.#ids, object, () => this.#ids.size);
  }

  #make(primitive: Primitive, mesh: Mesh): Geometry[] {
    const { options } = this.#context;
    const source = SOURCE_MESH.get(primitive);
    const runs = batchesOf(withSideStreams(primitive, mesh.name, this.#space, this.#context), mesh.name, options);
    const expected = options.bonesPerBatch ?? source?.batches?.size ?? USUAL_BATCH_SIZE;
    const size = runs.flat().reduce((most, { joints }) => Math.max(most, joints.length), 0);
    if (size > expected) {
      this.#context.note("raised-batch-size", `a triangle needs ${size} bones, so its mesh's batches hold that many`);
    }
    return runs.map((batches) => ({ batches, skin: primitive.skin, rank: source?.index ?? Number.MAX_SAFE_INTEGER }));
  }
}
