// `deno task test` runs the files in tests/suites, which load the tests in a few large groups. One process a file would
// load and compile the source 150 times, which takes as long as the tests do. Any test file still runs by itself.
import { filesIn, ROOT } from "./cli.ts";

/** Each test file belongs to the first suite whose pattern its path matches. */
const SUITES = {
  // The task names these itself: a build caches nothing when its script has a computed import, as this module does.
  builds: /^tests\/core\/build\//,
  commands: /^tests\/(cli|examples)\//,
  formats: /^tests\/(plugins\/formats|fuzz)\//,
  plugins: /^tests\/plugins\//,
  core: /./,
};

export async function loadSuite(name: keyof typeof SUITES) {
  const paths = ["tests", "examples"].flatMap((top) => filesIn(`${ROOT}/${top}`).map((path) => `${top}/${path}`));
  for (const path of paths.filter((path) => path.endsWith("_test.ts"))) {
    const [suite] = Object.entries(SUITES).find(([, pattern]) => pattern.test(path));
    if (suite === name) await import(`../../${path}`);
  }
}
