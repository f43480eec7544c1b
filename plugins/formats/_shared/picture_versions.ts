import { imageSizeOf } from "../../../core/image/size.ts";
import { spend } from "../../../core/internal.ts";
import { type Image, type Limits, quote } from "../../../core/mod.ts";

/** For pictures that are painted anew for each distinct recipe. The versions after each one's first are counted. */
export function spendOnVersions(limits: Limits, uses: readonly { image: Image; recipe: string }[]): void {
  for (const [{ name, bytes }, own] of Map.groupBy(uses, ({ image }) => image)) {
    const { width = 0, height = 0 } = (bytes && imageSizeOf(bytes)) ?? {};
    const versions = new Set(own.map(({ recipe }) => recipe)).size;
    spend(limits, "pixels", (versions - 1) * width * height, `pixels in ${versions} versions of ${quote(name)}`);
  }
}
