import { counted, quote } from "../core/diagnostics.ts";
import type { Figures } from "../mod.ts";
import type { Summary } from "./summary.ts";
import { formatNumber, formatSize, table } from "./terminal.ts";

const ROWS_SHOWN = 200;

/** A summary as lines for a person. Long lists are cut unless `whole`. */
export function summaryLines(summary: Summary & { figures: Figures }, whole: boolean): string[] {
  const { counts, bounds, sizes, figures, metadata } = summary;
  const vector = (values: readonly number[]): string => `(${values.map(formatNumber).join(", ")})`;
  const section = (title: string, rows: string[][]): string[] => {
    const shown = whole ? rows : rows.slice(0, ROWS_SHOWN);
    const rest = shown.length < rows.length
      ? [`  ... and ${rows.length - shown.length} more; --verbose lists them`]
      : [];
    return rows.length ? ["", title, ...table(shown, "  "), ...rest] : [];
  };
  const extent = bounds &&
    `${vector(bounds.min)} to ${vector(bounds.max)}, size ${vector(bounds.max.map((high, k) => high - bounds.min[k]))}`;
  return [
    ...table([
      ...Object.entries(metadata).filter(([, text]) => text),
      [
        "counts",
        Object.entries(counts).filter(([, count]) => count).map(([kind, count]) => `${kind} ${count}`).join(", "),
      ],
      ["bounds", extent ?? "nothing is drawn"],
      ["sizes", Object.entries(sizes).map(([kind, bytes]) => `${kind} ${formatSize(bytes)}`).join(", ")],
      ["costs", Object.entries(figures).map(([figure, amount]) => `${figure} ${amount}`).join(", ")],
    ], "  "),
    ...section(
      "Nodes",
      summary.nodes.map(({ name, depth, mesh, roles }) => {
        const carried = mesh === undefined ? roles : [`mesh ${quote(summary.meshes[mesh].name)}`, ...roles];
        return [`${"  ".repeat(depth)}${name || "(unnamed)"}${carried.length ? `  [${carried.join(", ")}]` : ""}`];
      }),
    ),
    ...section(
      "Meshes",
      summary.meshes.map((mesh) => [
        quote(mesh.name),
        counted(mesh.primitives, "primitive"),
        counted(mesh.vertices, "vertex", "vertices"),
        counted(mesh.triangles, "triangle"),
        mesh.streams.join(" "),
        mesh.morphs.length ? counted(mesh.morphs.length, "morph target") : "",
        mesh.lods ? counted(mesh.lods, "further level") : "",
      ]),
    ),
    ...section(
      "Materials",
      summary.materials.map(({ name, shading, baseColor, alphaMode, textures }) => [
        quote(name),
        shading,
        vector(baseColor),
        alphaMode,
        textures.map(([slot, image]) => `${slot} ${quote(image)}`).join(", "),
      ]),
    ),
    ...section(
      "Textures",
      summary.images.map(({ name, path, type = "unknown type", width, height, bytes }) => [
        quote(name),
        path ?? "embedded",
        ...bytes === undefined ? ["missing"] : [type, width ? `${width} x ${height}` : "", formatSize(bytes)],
      ]),
    ),
    ...section(
      "Clips",
      summary.clips.map(({ name, duration, tracks, keys }) => [
        quote(name),
        `${formatNumber(duration)} s`,
        counted(tracks, "track"),
        counted(keys, "key"),
      ]),
    ),
  ];
}
