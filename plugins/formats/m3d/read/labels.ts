import { boundsOf, createNode, type Node, type Scene } from "../../../../core/mod.ts";
import { toHex } from "../../_shared/spelled_bytes.ts";
import type { LabelGroup, M3dDocument } from "../file/document.ts";
import { LABELS, SHOWN_LABELS } from "../native.ts";
import { type Building, pointOf } from "./building.ts";

export function addLabels(scene: Scene, { document, context: { options } }: Building): void {
  const points: number[] = [];
  const groups = document.labels.map((group) => ({
    ...group,
    labels: group.labels.map(({ vertex, text }) => ({
      text,
      vertex: points.push(...pointOf(document, vertex)) / 3 - 1,
    })),
  }));
  (options.labels ? SHOWN_LABELS : LABELS).set(scene, { groups, points, bounds: boundsOf(scene) });
  for (const group of options.labels ? document.labels : []) scene.roots.push(groupNode(group, document));
}

function groupNode({ name, language, color, labels }: LabelGroup, document: M3dDocument): Node {
  const rgba = Uint8Array.of(color, color >> 8, color >> 16, color >> 24);
  const style = { ...language && { language }, ...color && { color: `#${toHex(rgba)}` } };
  const children = labels.map(({ vertex, text }) =>
    createNode({ name: text, translation: pointOf(document, vertex), extras: { text, ...style } })
  );
  return createNode({ name: name || "labels", children });
}
