/** The end of a message about an unknown name: the nearest known one, or else all of them. */
export function didYouMean(given: string, known: readonly string[]): string {
  const near = ranked(given, known).find(({ name, distance }) =>
    distance <= Math.max(1, Math.round(given.length / 3)) || (given.length > 2 && plain(name).startsWith(plain(given)))
  );
  return near ? `; did you mean "${near.name}"?` : `; choose from ${known.join(", ")}`;
}

/** The `count` known names that are most like `given`. */
export function nearestNames(given: string, known: readonly string[], count: number): string[] {
  return ranked(given, known).slice(0, count).map(({ name }) => name);
}

const plain = (name: string): string => name.slice(0, 100).toLowerCase().replace(/[-_]/g, "");

function ranked(given: string, known: readonly string[]): { name: string; distance: number }[] {
  return known.map((name) => ({ name, distance: editDistance(plain(given), plain(name)) }))
    .sort((a, b) => a.distance - b.distance);
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}
