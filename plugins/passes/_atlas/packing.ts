import type { ImageSize } from "../../../core/image/mod.ts";

export interface Page<Box> extends ImageSize {
  readonly places: { box: Box; left: number; top: number }[];
}

/** Lays boxes, none larger than `maxSize`, in rows on as few pages as it can, and then on the least area. */
export function packPages<Box extends ImageSize>(
  boxes: readonly Box[],
  maxSize: number,
  inSquares: boolean = false,
): Page<Box>[] {
  const sorted = boxes.toSorted((a, b) => b.height - a.height || b.width - a.width);
  const widest = sorted.reduce((most, { width }) => Math.max(most, width), 0);
  const square = Math.sqrt(areaOf(sorted));
  const widths = [1, 1.1, 1.25, 1.5, 2, Infinity].map((factor) => Math.min(maxSize, Math.max(widest, square * factor)));
  const layouts = widths.map((width) => inRows(sorted, width, maxSize).map((page) => inSquares ? squared(page) : page));
  return layouts.reduce((best, pages) =>
    (pages.length - best.length || areaOf(pages) - areaOf(best)) < 0 ? pages : best
  );
}

function squared<Box>(page: Page<Box>): Page<Box> {
  const side = Math.max(page.width, page.height);
  return { ...page, width: side, height: side };
}

function areaOf(sizes: readonly ImageSize[]): number {
  return sizes.reduce((sum, { width, height }) => sum + width * height, 0);
}

/** Each box, tallest first, goes to the first row with room. */
function inRows<Box extends ImageSize>(boxes: readonly Box[], maxWidth: number, maxHeight: number): Page<Box>[] {
  const pages: { width: number; height: number; places: Page<Box>["places"] }[] = [];
  const rows: { page: (typeof pages)[number]; top: number; used: number }[] = [];
  for (const box of boxes) {
    let row = rows.find(({ used }) => used + box.width <= maxWidth);
    if (!row) {
      const page = pages.find(({ height }) => height + box.height <= maxHeight) ??
        pages[pages.push({ width: 0, height: 0, places: [] }) - 1];
      rows.push(row = { page, top: page.height, used: 0 });
      page.height += box.height;
    }
    row.page.places.push({ box, left: row.used, top: row.top });
    row.used += box.width;
    row.page.width = Math.max(row.page.width, row.used);
  }
  return pages;
}
