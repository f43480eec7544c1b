import { imageTypeOf } from "../image/sniff.ts";
import { bytesEqual } from "../io/bytes.ts";
import { extensionOf, fileNameOf, folderOf, foldName, joinPath, stepsOf, withoutExtension } from "../io/paths.ts";
import type { Image } from "../scene/model.ts";
import type { InputFile } from "./input_files.ts";

/** Names the files that go beside an output: inside its folder, distinct on any system, and never over an input. */
export class SideFiles {
  /** What is to be written, by relative path. */
  readonly files = new Map<string, Uint8Array>();
  /** Those files, and the inputs that serve in place of a copy. */
  readonly referred = new Map<string, Uint8Array>();
  readonly #stem: string;
  /** By folded relative path, the bytes that are or will be there. Undefined where the name is merely taken. */
  readonly #claims = new Map<string, Uint8Array | undefined>();
  readonly #inputs = new Map<string, string>();
  readonly #placed = new Map<Image, string>();

  /** `realFolder` is the output's folder, when that exists. */
  constructor(mainName: string, realFolder: string | undefined, inputs: readonly InputFile[]) {
    this.#stem = withoutExtension(mainName);
    const prefix = realFolder === undefined ? undefined : joinPath(realFolder, "");
    for (const { realPath, bytes } of inputs) {
      if (prefix === undefined || !realPath.startsWith(prefix)) continue;
      const relative = realPath.slice(prefix.length);
      this.#claims.set(foldName(relative), bytes);
      this.#inputs.set(foldName(relative), relative);
    }
    this.#claims.set(foldName(mainName), undefined);
  }

  add(name: string, bytes: Uint8Array): string {
    const path = this.#claim(name, bytes);
    this.referred.set(path, bytes);
    return path;
  }

  #claim(name: string, bytes: Uint8Array): string {
    const wanted = safePath(name) || this.#stem;
    const base = withoutExtension(wanted);
    for (let copy = 1;; copy++) {
      const path = copy === 1 ? wanted : `${base}_${copy}${wanted.slice(base.length)}`;
      const key = foldName(path);
      if (!this.#claims.has(key)) {
        this.#claims.set(key, bytes);
        this.files.set(path, bytes);
        return path;
      }
      const there = this.#claims.get(key);
      if (!there || !bytesEqual(there, bytes)) continue;
      return this.#inputs.get(key) ?? [...this.files.keys()].find((other) => foldName(other) === key)!;
    }
  }

  placeImage(image: Image, bareName: boolean): string {
    if (!this.#placed.has(image)) this.#placed.set(image, this.#place(image, bareName));
    return this.#placed.get(image)!;
  }

  #place({ name, path, bytes }: Image, bareName: boolean): string {
    // An embedded image takes the model's name too, so that it cannot replace another model's texture.
    const stored = path || `${this.#stem}_${name.replace(/[\\/]/g, "_") || "image"}`;
    const wanted = safePath(bareName ? fileNameOf(stored) : stored);
    if (!bytes) return wanted;
    const extension = imageTypeOf(bytes)?.extension ?? "bin";
    const current = extensionOf(wanted).replace("jpeg", "jpg").replace("tiff", "tif");
    const typed = current === extension ? wanted : `${path ? withoutExtension(wanted) : wanted}.${extension}`;
    return this.add(path ? this.#clearOfSources(typed, bytes) : typed, bytes);
  }

  /** Among the sources, `wood.png` may be the artist's original of `wood.pvr`, so a new file takes the model's name too. */
  #clearOfSources(path: string, bytes: Uint8Array): string {
    const key = foldName(path);
    const there = this.#inputs.has(key) && this.#claims.get(key), isInput = there && bytesEqual(there, bytes);
    const amongSources = this.#inputs.keys().some((input) => folderOf(input) === folderOf(key));
    return amongSources && !isInput ? joinPath(folderOf(path), `${this.#stem}_${fileNameOf(path)}`) : path;
  }
}

/** A relative path that stays inside its folder, hides nothing and is legal on every system. */
function safePath(path: string): string {
  const safeStep = (step: string): string =>
    step.replace(/[\p{Cc}<>:"|?*]|^[. ]|[. ]$/gu, "_").replace(/^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))/i, "_")
      .replace(
        /^(.{50}).+(.{10})$/su,
        (whole, start, end) => new TextEncoder().encode(whole).length > 240 ? start + end : whole,
      );
  return stepsOf(path.toWellFormed()).filter((step) => step !== "..").slice(-8).map(safeStep).join("/");
}
