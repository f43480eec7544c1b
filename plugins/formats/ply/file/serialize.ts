import { TextBuffer } from "../../_shared/text_buffer.ts";
import { type Element, type PlyDocument, type TypeName, TYPES } from "./document.ts";

export function serializePly({ comments, elements }: PlyDocument, ascii: boolean): Uint8Array[] {
  const header = [
    "ply",
    `format ${ascii ? "ascii" : "binary_little_endian"} 1.0`,
    ...comments.map((comment) => `comment ${comment}`),
    ...elements.flatMap(({ name, count, properties }) => [
      `element ${name} ${count}`,
      ...properties.map(({ name, type, list }) => `property ${list ? `list ${list.type} ` : ""}${type} ${name}`),
    ]),
    "end_header\n",
  ];
  return [new TextEncoder().encode(header.join("\n")), ...elements.flatMap<Uint8Array>(ascii ? textRows : binaryRows)];
}

/** Visits every value in the order of the file. `isFirst` marks the start of a row. */
function forEachValue(
  { count, properties }: Element,
  visit: (type: TypeName, value: number, isFirst: boolean) => void,
): void {
  const next = properties.map(() => 0);
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < properties.length; column++) {
      const { type, values, list } = properties[column];
      if (list) visit(list.type, list.sizes[row], column === 0);
      for (let k = list?.sizes[row] ?? 1; k > 0; k--) visit(type, values[next[column]++], column === 0 && !list);
    }
  }
}

function textRows(element: Element): Uint8Array[] {
  const out = new TextBuffer();
  let lineBreak = "";
  forEachValue(element, (type, value, isFirst) => {
    out.text(isFirst ? lineBreak : " ");
    lineBreak = "\n";
    if (type === "float") out.float32(value);
    else if (type === "double") out.text(String(value));
    else out.integer(value);
  });
  out.text(lineBreak);
  out.flush();
  return out.full;
}

function binaryRows(element: Element): Uint8Array {
  const sizeOf = (type: TypeName): number => TYPES[type].array.BYTES_PER_ELEMENT;
  const length = element.properties.reduce(
    (sum, { type, values, list }) =>
      sum + values.length * sizeOf(type) + (list ? element.count * sizeOf(list.type) : 0),
    0,
  );
  const view = new DataView(new ArrayBuffer(length));
  let at = 0;
  forEachValue(element, (type, value) => {
    view[TYPES[type].set](at, value, true);
    at += sizeOf(type);
  });
  return new Uint8Array(view.buffer);
}
