// Any object may be connected to any number of others, and is read once for each. So what the meshes and takes come to
// is counted from the connections and the arrays' declared sizes, before any array is unpacked.
import { KEYS_IN_A_TRACK, spend, VALUE_BYTES, VERTICES_IN_AN_OBJECT } from "../../../../core/internal.ts";
import { checkLimit, type Limits } from "../../../../core/mod.ts";
import { bytesIn, countIn } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";

/** Roughly what making vertices takes. Every layer is spread over all corners, and stored for every point. */
const CORNER_BYTES = 16, LAYER_BYTES = { corner: 4, point: 16 };
const KEY_BYTES = 48;

function spendOnReading({ record, inputs, label }: FbxObject, limits: Limits, more: number = 0): void {
  const bytes = bytesIn(record) + inputs.length * VALUE_BYTES + more;
  spend(limits, "decompressedBytes", bytes, `bytes to read ${label}`, record);
}

/** The names of a geometry's points and of its list of corners. */
export const arrayNamesOf = ({ subtype }: FbxObject): [string, string] =>
  subtype === "Line" ? ["Points", "PointsIndex"] : ["Vertices", "PolygonVertexIndex"];

/** Counts a geometry that is drawn in so many `placements`, with one vertex a point. Returns its number of shapes. */
export function reserveGeometry(geometry: FbxObject, placements: number, limits: Limits): number {
  const { record, label, owners } = geometry;
  const [coordinates, listed] = arrayNamesOf(geometry).map((name) => countIn(record, name));
  const points = Math.ceil(coordinates / 3), corners = Math.max(listed, points);
  const layers = record.children.filter(({ name }) => name.startsWith("LayerElement")).length;
  const inLayer = corners * LAYER_BYTES.corner + points * LAYER_BYTES.point;
  spendOnReading(geometry, limits, corners * CORNER_BYTES + layers * inLayer);
  let [shapes, controls] = [0, 0];
  for (const deformer of geometry.inputsOf("Deformer")) {
    spendOnReading(deformer, limits);
    // The clusters of a skin, or the channels of a blend shape.
    for (const control of deformer.inputsOf("Deformer")) {
      const own = control.inputsOf("Geometry", "Shape");
      for (const object of [control, ...own]) spendOnReading(object, limits);
      shapes += own.length;
      controls++;
    }
  }
  const vertices = placements * (1 + shapes) * points + owners.length * (controls + shapes) * VERTICES_IN_AN_OBJECT;
  spend(limits, "vertices", vertices, `vertices of ${label}`, record);
  return shapes;
}

/** Counts the curves of all takes. Their tracks are counted once it is known what they move. */
export function reserveTakes(stacks: FbxObject[], limits: Limits): void {
  let keys = 0;
  for (const stack of stacks) {
    const curves = new Set<FbxObject>();
    for (const layer of stack.inputsOf("AnimationLayer")) {
      spendOnReading(layer, limits);
      for (const { owners, inputs, properties, record } of layer.inputsOf("AnimationCurveNode")) {
        const size = KEYS_IN_A_TRACK * owners.length + inputs.length + properties.size;
        spend(limits, "keys", size, "properties of takes", record);
        let longest = 0;
        for (const { object } of inputs) {
          const count = countIn(object.record, "KeyTime");
          if (!curves.has(object) && curves.add(object)) spendOnReading(object, limits, count * KEY_BYTES);
          longest = Math.max(longest, count);
        }
        keys += longest * owners.filter(({ property }) => property).length;
        checkLimit(limits, "keys", keys, "keys of takes", record);
      }
    }
  }
}
