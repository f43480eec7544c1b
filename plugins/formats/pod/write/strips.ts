import { arrayLike, type IndexArray } from "../../../../core/mod.ts";

const TRIAL_LENGTH = 8;
const [IN_A_STRIP, ON_TRIAL] = [1, 2];

export interface Strips {
  /** The strips one after another, each with two more corners than it has triangles. */
  corners: IndexArray;
  lengths: number[];
}

/** The same triangles, facing the same way, as strips. Each runs on for as long as it finds an unused neighbour. */
export function toStrips(triangles: IndexArray, vertexCount: number): Strips {
  const next = (corner: number): number => corner % 3 === 2 ? corner - 2 : corner + 1;
  // Each vertex has a chain of the corners at which an edge leaves it.
  const firstCorner = new Int32Array(vertexCount).fill(-1);
  const laterCorner = new Int32Array(triangles.length);
  for (let corner = triangles.length - 1; corner >= 0; corner--) {
    laterCorner[corner] = firstCorner[triangles[corner]];
    firstCorner[triangles[corner]] = corner;
  }
  const used = new Uint8Array(triangles.length / 3);
  const unusedEdge = (from: number, to: number): number => {
    while (firstCorner[from] >= 0 && used[firstCorner[from] / 3 | 0] === IN_A_STRIP) {
      firstCorner[from] = laterCorner[firstCorner[from]];
    }
    // The search is cut short so that the hub of a huge fan costs no more than any other vertex.
    for (let corner = firstCorner[from], left = 32; corner >= 0 && left > 0; corner = laterCorner[corner], left--) {
      if (!used[corner / 3 | 0] && triangles[next(corner)] === to) return corner;
    }
    return -1;
  };

  const corners = arrayLike(triangles, triangles.length);
  const lengths: number[] = [];
  let end = 0;
  /** Appends the strip that starts at `first`, and returns the triangles that it took. */
  const follow = (first: number, mark: number): number[] => {
    const most = mark === ON_TRIAL ? TRIAL_LENGTH : Infinity;
    const taken = [first / 3 | 0];
    used[taken[0]] = mark;
    for (const corner of [first, next(first), next(next(first))]) corners[end++] = triangles[corner];
    while (taken.length < most) {
      const turned = taken.length % 2;
      const edge = unusedEdge(corners[end - 2 + turned], corners[end - 1 - turned]);
      if (edge < 0) break;
      used[edge / 3 | 0] = mark;
      taken.push(edge / 3 | 0);
      corners[end++] = triangles[next(next(edge))];
    }
    return taken;
  };
  /** How far a strip from `start` gets, or 0 if it misses `wanted`. */
  const trial = (start: number, wanted: number): number => {
    const taken = follow(start, ON_TRIAL);
    for (const triangle of taken) used[triangle] = 0;
    end -= taken.length + 2;
    return taken.includes(wanted) ? taken.length : 0;
  };
  for (let first = 0; first < triangles.length; first += 3) {
    if (used[first / 3]) continue;
    // Entering from a neighbour is tried first, since that neighbour might otherwise be left alone.
    const own = [first, first + 1, first + 2];
    const shared = own.map((corner) => unusedEdge(triangles[next(corner)], triangles[corner]));
    const starts = [...shared.filter((edge) => edge >= 0).map((edge) => next(next(edge))), ...own];
    const reaches = starts.map((start) => trial(start, first / 3));
    lengths.push(follow(starts[reaches.indexOf(Math.max(...reaches))], IN_A_STRIP).length);
  }
  return { corners: corners.subarray(0, end), lengths };
}
