import { quote, type Reporter } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { imageTypeOf } from "../image/sniff.ts";
import { bytesEqual, type FileInParts } from "../io/bytes.ts";
import { causeOf, diskFileSystem, inParts } from "../io/disk.ts";
import type { FileFacts, FileSystem } from "../io/file_system.ts";
import { FolderIndex, type Lookup, MOST_ENTRIES } from "../io/folder_index.ts";
import { fileNameOf, folderOf, joinPath, stepsOf, toPath, withoutExtension } from "../io/paths.ts";
import { type Limits, spend } from "../limits.ts";
import type { Image } from "../scene/model.ts";
import type { Place } from "./picture_search.ts";

/** A file that a job has read. */
export interface InputFile {
  path: string;
  realPath: string;
  size: number;
  /** Absent for a large model. */
  bytes?: Uint8Array;
}

export type { Lookup };

export interface InputSettings {
  /** Where the files read are recorded. */
  inputs: InputFile[];
  lookups: Lookup[];
  fileSystem: FileSystem;
  limits: Limits;
}

/** Where a model may have its files. */
export interface Reach {
  allowOutside?: boolean;
  texturePaths?: readonly string[];
  /** A build's output folders, as paths from `folder`. Searches leave them out, or would find copies of the sources. */
  outDirsFrom?(folder: string): string[];
}

interface Found extends FileFacts {
  path: string;
  /** Its steps from the folder where the search began, spelt as they are on disk. */
  steps: string[];
}

export const LARGE_MODEL: number = 2 ** 21;

const isUrl = (reference: string): boolean => /^(?!file:)[a-z][a-z0-9+.-]+:\/\//i.test(reference);
const isAbsolute = (reference: string): boolean => /^([\\/]|[a-z]:|file:)/i.test(reference);

/** Reads a model and the files that it names, and remembers them all. */
export class InputFiles {
  readonly reach: Reach;
  readonly #settings: InputSettings;
  readonly #texturePaths: readonly string[];
  readonly #folder?: string;
  readonly #images = new Map<string, Image>();
  readonly #index: FolderIndex;

  /** Without a `folder`, as for bytes or a stream, nothing lies beside the model. */
  constructor(settings: InputSettings, folder?: string, reach: Reach = {}) {
    const { texturePaths = [] } = reach;
    if (!Array.isArray(texturePaths) || texturePaths.some((path) => typeof path !== "string")) {
      throw new MeshkilnError("bad-option", "texturePaths must be a list of folders");
    }
    this.#texturePaths = texturePaths.map(toPath);
    this.reach = reach;
    this.#settings = settings;
    this.#folder = folder;
    this.#index = new FolderIndex(settings.fileSystem);
  }

  async readMain(path: string): Promise<Uint8Array | FileInParts> {
    const facts = await this.#guarded(path, () => this.#settings.fileSystem.stat(path));
    if (!facts) throw new MeshkilnError("not-found", "no such file", { file: path });
    if (facts.kind === "folder") throw new MeshkilnError("cannot-read", "it is a folder, not a model", { file: path });
    const { fileSystem, inputs, limits } = this.#settings, { realPath, size } = facts;
    // Any other file system may want to see what is read.
    if (size < LARGE_MODEL || fileSystem.readFile !== diskFileSystem.readFile) {
      return await this.#load({ ...facts, path });
    }
    if (!inputs.some((file) => file.realPath === realPath)) {
      spend(limits, "inputBytes", size, "bytes of input", { file: path });
      inputs.push({ path, realPath, size });
    }
    return inParts(path, size);
  }

  /** A file that the user, not the model, has named. A build notices when one that was missing appears. */
  async readNamed(path: string): Promise<Uint8Array> {
    await this.#lookUp(folderOf(path), fileNameOf(path));
    const facts = await this.#guarded(path, () => this.#settings.fileSystem.stat(path));
    if (!facts || facts.kind === "folder") throw new MeshkilnError("not-found", `there is no file ${quote(path)}`);
    return await this.#load({ ...facts, path });
  }

  /** The paths that a glob of the user's matches, in order. A build notices when they change. */
  matchesOf(glob: string): Promise<string[]> {
    return this.#lookUp(".", toPath(glob), "glob");
  }

  async readBeside(reference: string, reporter: Reporter): Promise<Uint8Array> {
    if (isUrl(reference)) {
      throw new MeshkilnError("remote-reference", `${quote(reference)} is a URL, and a model cannot make us fetch one`);
    }
    const outside = (): MeshkilnError =>
      new MeshkilnError(
        "outside-folder",
        `${quote(reference)} is outside the model's folder; use --allow-outside if you trust it`,
      );
    const [{ fileSystem }, { allowOutside = false }] = [this.#settings, this.reach];
    if (!allowOutside && stepsOf(reference)[0] === "..") throw outside();
    const found = await this.#locate(reference, reporter, allowOutside);
    if (!found && !allowOutside && isAbsolute(reference)) throw outside();
    if (!found) throw new MeshkilnError("not-found", `it needs ${quote(reference)}, ${this.#notFound([reference])}`);
    const home = (await fileSystem.stat(this.#folder!))!.realPath.replace(/\/?$/, "/");
    if (!allowOutside && !found.realPath.startsWith(home)) throw outside();
    return await this.#load(found);
  }

  async findImage(reference: string, alternatives: readonly string[], reporter: Reporter): Promise<Image> {
    const names = [reference, ...alternatives];
    const refused = new Set<string>();
    const imageAt = async (found: Found): Promise<Image | undefined> => {
      const known = this.#images.get(found.realPath);
      if (known || refused.has(found.realPath)) return known;
      const bytes = await this.#load(found);
      if (imageTypeOf(bytes)) return this.#remember(found.realPath, found.steps.join("/"), bytes);
      refused.add(found.realPath);
      reporter.warn("not-an-image", `${quote(found.path)} is named as a texture but is not an image; left it out`);
    };
    for (const name of names) {
      const found = await this.#locate(name, reporter, true);
      const image = found && await imageAt(found);
      if (image) return image;
    }
    const known = this.#images.get(`\0${reference}`);
    if (known) return known;
    let tied: Found[] | undefined;
    for await (const equals of this.#search(names)) {
      if (await this.#differ(equals)) {
        tied = equals;
        break;
      }
      const image = await imageAt(equals[0]);
      if (!image) continue;
      const message = `used ${quote(equals[0].path)} for ${quote(reference)}`;
      if (equals[0].isAskedFor) reporter.note("found-texture", message);
      else reporter.warn("moved-file", message);
      return image;
    }
    const why = tied ? describeTie(tied) : `${this.#notFound(names)}; ${await this.#adviceOnSearch()}`;
    reporter.warn("missing-texture", `kept only the name of ${quote(reference)}, ${why}`);
    const steps = stepsOf(reference);
    return this.#remember(
      `\0${reference}`,
      isUrl(reference) || isAbsolute(reference) ? steps.at(-1) ?? "" : steps.join("/"),
    );
  }

  /** The pictures that may be meant by names which lead nowhere, in groups of equally good ones, best first. */
  async *#search(names: string[]): AsyncGenerator<(Found & { isAskedFor: boolean })[]> {
    const home = this.#folder;
    const places: Place[][] = [];
    const prefixes = new Map<Place, string[]>();
    for (const steps of home === undefined ? [] : placesFor(names[0])) {
      const found = await this.#follow(home!, steps.slice(0, -1), "folder");
      if (!found) continue;
      places.push([{ folder: found.path, search: "pictures" }]);
      prefixes.set(places.at(-1)![0], found.steps);
    }
    places.push(this.#texturePaths.map((folder) => ({ folder, search: "picturesBelow" })));
    if (home !== undefined) places.push([{ folder: home, search: "picturesNear" }]);
    const { rankPictures } = await import("./picture_search.ts");
    for (
      const group of await rankPictures(names, places, ({ folder, search }, stem) => this.#lookUp(folder, stem, search))
    ) {
      const equals = [];
      for (const { path, place, relative, sameName } of group) {
        const facts = await this.#settings.fileSystem.stat(path).catch(() => undefined);
        const steps = [...prefixes.get(place) ?? [], ...stepsOf(relative)];
        const isAskedFor = sameName && place.search === "picturesBelow";
        if (facts?.kind === "file") equals.push({ ...facts, path, steps, isAskedFor });
      }
      if (equals.length) yield equals;
    }
  }

  /** Copies of one picture leave nothing to choose. */
  async #differ([first, ...others]: Found[]): Promise<boolean> {
    for (const other of others) if (!bytesEqual(await this.#load(first), await this.#load(other))) return true;
    return false;
  }

  async #adviceOnSearch(): Promise<string> {
    const faults: string[] = [];
    for (const folder of this.#texturePaths) {
      const facts = await this.#settings.fileSystem.stat(folder).catch(() => undefined);
      if (facts?.kind !== "folder") faults.push(`${quote(folder)} is no folder`);
      else if (await this.#index.seesAllBelow(folder, this.reach.outDirsFrom?.(folder))) {
        faults.push(`it is not below ${quote(folder)}`);
      } else faults.push(`the search of ${quote(folder)} stopped after ${MOST_ENTRIES} entries`);
    }
    return [...faults, "surfaces will lack it unless --texture-path FOLDER says where it is"].join("; ");
  }

  #remember(key: string, path: string, bytes?: Uint8Array): Image {
    const image = { name: withoutExtension(fileNameOf(path)), path, ...(bytes && { bytes }) };
    this.#images.set(key, image);
    return image;
  }

  #notFound(names: string[]): string {
    if (this.#folder === undefined) return "which cannot be looked for since the input has no folder";
    const places = new Set(names.flatMap(placesFor).map((steps) => quote(joinPath(this.#folder!, steps.join("/")))));
    return `which is not at ${[...places].join(" or ")}`;
  }

  async #locate(reference: string, reporter: Reporter, mayBeAbsolute: boolean): Promise<Found | undefined> {
    if (this.#folder === undefined) return undefined;
    for (const [attempt, steps] of placesFor(reference).entries()) {
      const found = await this.#follow(this.#folder, steps);
      if (!found) continue;
      // Blender writes "//name" for a file beside the model.
      const asWritten = attempt === 0 && (!isAbsolute(reference) || reference.startsWith("//")) && !isUrl(reference);
      if (!asWritten) reporter.warn("moved-file", `used ${quote(found.path)} for ${quote(reference)}`);
      else if (found.steps.join("/") !== steps.join("/")) {
        reporter.warn("name-case", `used ${quote(found.path)} for ${quote(reference)}, which differs in letter case`);
      }
      return found;
    }
    // Two leading slashes would reach a network share on Windows.
    if (!mayBeAbsolute || !/^(\/(?![\\/])|[a-z]:[\\/])/i.test(reference)) return undefined;
    const path = reference.replaceAll("\\", "/");
    await this.#lookUp(folderOf(path), fileNameOf(path));
    const facts = await this.#settings.fileSystem.stat(path).catch(() => undefined);
    return facts?.kind === "file" ? { ...facts, path, steps: [fileNameOf(path)] } : undefined;
  }

  async #lookUp(folder: string, name: string, search?: Lookup["search"]): Promise<string[]> {
    const skips = search && this.reach.outDirsFrom?.(folder);
    const question = { folder, name, ...search && { search }, ...skips?.length && { skips } };
    const matches = await this.#index.answer(question);
    this.#settings.lookups.push({ ...question, matches });
    return matches;
  }

  async #follow(start: string, wanted: string[], kind: FileFacts["kind"] = "file"): Promise<Found | undefined> {
    const { fileSystem } = this.#settings;
    const steps: string[] = [];
    let path = start;
    for (const step of wanted) {
      const matches = step === ".." ? [step] : await this.#lookUp(path, step);
      if (matches.length === 0) return undefined;
      if (matches.length > 1) {
        const choices = matches.map(quote).join(" and ");
        throw new MeshkilnError(
          "ambiguous-file",
          `${quote(step)} matches ${choices} in ${quote(path)}; rename one to match it`,
        );
      }
      steps.push(matches[0]);
      path = joinPath(path, matches[0]);
    }
    const facts = await fileSystem.stat(path).catch(() => undefined);
    return facts?.kind === kind ? { ...facts, path, steps } : undefined;
  }

  async #load({ path, realPath, size }: FileFacts & { path: string }): Promise<Uint8Array> {
    const known = this.#settings.inputs.find((file) => file.realPath === realPath);
    if (known) return known.bytes ??= await this.#guarded(path, () => this.#settings.fileSystem.readFile(path));
    spend(this.#settings.limits, "inputBytes", size, "bytes of input", { file: path });
    const bytes = await this.#guarded(path, () => this.#settings.fileSystem.readFile(path));
    // A pipe states no size.
    if (bytes.length > size) {
      spend(this.#settings.limits, "inputBytes", bytes.length - size, "bytes of input", { file: path });
    }
    this.#settings.inputs.push({ path, realPath, size: bytes.length, bytes });
    return bytes;
  }

  async #guarded<Result>(file: string, action: () => Promise<Result>): Promise<Result> {
    try {
      return await action();
    } catch (cause) {
      throw new MeshkilnError("cannot-read", `cannot read it: ${causeOf(cause)}`, { file, cause });
    }
  }
}

function describeTie(tied: Found[]): string {
  const paths = tied.slice(0, 5).map(({ path }) => quote(path)).join(" and ") + (tied.length > 5 ? " and others" : "");
  return `which ${paths} match equally well; choose with --texture-path FOLDER, or with the materials pass`;
}

/** Where a reference may lead from the model's folder: as written, then by its last folder and name, then its name. */
function placesFor(reference: string): string[][] {
  const steps = stepsOf(reference.replace(/^(file:|[a-z][a-z0-9+.-]+:\/\/|[a-z]:)/i, ""));
  const places = [steps, steps.slice(-2), steps.slice(-1)];
  return places.filter((place, at) => place.length > 0 && (at === 0 || place.length < places[at - 1].length));
}
