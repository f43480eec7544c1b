// Which of the pictures that share a texture's stem is the one that a model means.
import type { Lookup } from "../io/folder_index.ts";
import { fileNameOf, foldName, joinPath, stepsOf } from "../io/paths.ts";

/** A place to search. Those that come earlier in a list of lists are better. */
export type Place = Required<Pick<Lookup, "folder" | "search">>;

/** A picture with the right stem. */
export interface Candidate {
  path: string;
  place: Place;
  /** Its path from the place. */
  relative: string;
  /** Whether its extension is the one that was asked for, too. */
  sameName: boolean;
}

/** The candidates for any of `references`, in groups of equally good ones, the best group first. */
export async function rankPictures(
  references: readonly string[],
  places: readonly (readonly Place[])[],
  lookUp: (place: Place, stem: string) => Promise<string[]>,
): Promise<Candidate[][]> {
  const ranked: { candidate: Candidate; rank: number[] }[] = [];
  for (const [choice, reference] of references.entries()) {
    const wanted = stepsOf(reference);
    const name = wanted.at(-1) ?? "";
    // The end of "wall.001" is no extension.
    const stem = name.replace(/(?<=.)\.[a-z][a-z\d]{1,4}$/i, "");
    for (const [order, equals] of stem ? places.entries() : []) {
      for (const place of equals) {
        for (const relative of await lookUp(place, stem)) {
          const path = joinPath(place.folder, relative);
          const sameName = foldName(fileNameOf(path)) === foldName(name);
          const inCase = fileNameOf(path).startsWith(sameName ? name : stem);
          const isDeep = stepsOf(relative).length > (place.search === "picturesNear" ? 2 : 1);
          const rank = [+!sameName, choice, order, -sharedFolders(stepsOf(path), wanted), +isDeep, +!inCase];
          ranked.push({ candidate: { path, place, relative, sameName }, rank });
        }
      }
    }
  }
  ranked.sort((a, b) => a.rank.map((value, at) => value - b.rank[at]).find(Boolean) ?? 0);
  const groups = Map.groupBy(ranked, ({ rank }) => rank.join()).values();
  return Array.from(groups, (group) => group.map(({ candidate }) => candidate));
}

/** How many folders two paths have in common, counting up from the file. */
function sharedFolders(a: string[], b: string[]): number {
  let count = 0;
  while (count + 2 <= Math.min(a.length, b.length) && foldName(a.at(-2 - count)!) === foldName(b.at(-2 - count)!)) {
    count++;
  }
  return count;
}
