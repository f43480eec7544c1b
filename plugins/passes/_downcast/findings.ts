import { countedNames } from "../../../core/internal.ts";
import { type Mesh, quote, remembered, type Reporter } from "../../../core/mod.ts";
import type { Kind } from "../_shared/kinds.ts";

/** What `downcast` was asked for. */
export type Settings = Record<`${Kind}Bits`, number> & {
  storage: "integer" | "float16" | "float32";
  maxError: number;
  grid: "touching" | "mesh";
  packUvs: boolean;
  /** Whether any storage will do: what stays float is then rounded, and is no cause for a warning. */
  adapts: boolean;
};

const LABELS = { position: "positions", normal: "normals", uv: "UVs", color: "colours", weight: "weights" };

const rounded = (value: number): string => String(Number(value.toPrecision(2)));

function keepLargest(records: Map<Kind, Map<Mesh, number>>, kind: Kind, mesh: Mesh, value: number): void {
  const values = remembered(records, kind, () => new Map<Mesh, number>());
  values.set(mesh, Math.max(values.get(mesh) ?? 0, value));
}

/** Judges errors against the limit, and reports each kind of outcome once. */
export class Findings {
  readonly #settings: Settings;
  readonly #caused = new Map<Kind, number>();
  readonly #refused = new Map<Kind, Map<Mesh, number>>();
  readonly #raised = new Map<Kind, Map<Mesh, number>>();
  readonly #outOfRange = new Map<string, Set<Mesh>>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Whether an error, as a share of its yardstick, is allowed. It is recorded either way. */
  accepts(kind: Kind, mesh: Mesh, error: number): boolean {
    const allowed = error <= this.#settings.maxError;
    if (allowed) this.#caused.set(kind, Math.max(this.#caused.get(kind) ?? 0, error));
    else keepLargest(this.#refused, kind, mesh, error);
    return allowed;
  }

  /** Records a stream that needed more bits than were asked for. */
  raised(kind: Kind, mesh: Mesh, bits: number): void {
    keepLargest(this.#raised, kind, mesh, bits);
  }

  /** Records streams that stay float because integers cannot hold them. */
  outOfRange(streams: string, mesh: Mesh): void {
    remembered(this.#outOfRange, streams, () => new Set<Mesh>()).add(mesh);
  }

  report(reporter: Reporter): void {
    for (const [kind, bits] of this.#raised) {
      const most = [...bits.values()].reduce((a, b) => Math.max(a, b));
      const meshes = countedNames(bits.keys(), "mesh", "meshes"), asked = this.#settings[`${kind}Bits`];
      reporter.note("kept-detail", `used up to ${most} bits for the ${LABELS[kind]} of ${meshes}: ${asked} would show`);
    }
    for (const [kind, errors] of this.#refused) {
      if (this.#settings.adapts) {
        const meshes = countedNames(errors.keys(), "mesh", "meshes");
        reporter.note("kept-detail", `kept the ${LABELS[kind]} of ${meshes} in their storage: integers would show`);
        continue;
      }
      const [worst, error] = [...errors].reduce((a, b) => b[1] > a[1] ? b : a);
      const others = errors.size > 1 ? ` and ${errors.size - 1} more` : "";
      const amount = Number.isFinite(error) ? `an error of ${rounded(error)}` : "a value out of range";
      reporter.warn(
        "kept-precision",
        `kept the ${LABELS[kind]} of mesh ${quote(worst.name)}${others} in their storage: ${amount} is over ` +
          `maxError=${this.#settings.maxError}; ${this.#remedyFor(kind)}`,
      );
    }
    for (const [streams, meshes] of this.#outOfRange) {
      reporter.note("kept-float", `${streams} stay float in ${countedNames(meshes, "mesh", "meshes")}`);
    }
    if (this.#caused.size === 0) return;
    const errors = [...this.#caused].map(([kind, error]) => `${LABELS[kind]} ${rounded(error)}`);
    reporter.note("downcast-error", `largest errors, in the terms of maxError: ${errors.join(", ")}`);
  }

  #remedyFor(kind: Kind): string {
    const { storage, grid, [`${kind}Bits` as const]: bits } = this.#settings;
    const remedies = ["raise maxError"];
    if (storage === "integer" && bits < 16) remedies.push(`raise ${kind}Bits`);
    if (storage === "integer" && kind === "position" && grid !== "mesh") remedies.push("set grid=mesh");
    return remedies.join(", or ");
  }
}
