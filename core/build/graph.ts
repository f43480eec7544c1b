// A build in pieces, for another program to schedule: its graph, and one edge of that at a time. An edge loads the
// config itself, so it has every setting and pass that the build would.
import { type Diagnostic, DiagnosticLog } from "../diagnostics.ts";
import { failureOf, MeshkilnError } from "../errors.ts";
import { replacesInput } from "../io/clashes.ts";
import { attempt, diskFileSystem } from "../io/disk.ts";
import { folderOf, isBelow, under } from "../io/paths.ts";
import { VERSION } from "../version.ts";
import { type Entry, keptAt } from "./cache.ts";
import { identityOf, nearestFolder, sha256, statOrNothing, textOf } from "./file_state.ts";
import { foldersAwaiting } from "./freshness.ts";
import { Ledger } from "./ledger.ts";
import { writeManifest } from "./manifest.ts";
import { type BuildHost, CONFIG_NAME, open } from "./open.ts";
import { Outputs } from "./outputs.ts";
import type { Task } from "./run_task.ts";
import { Sources } from "./sources.ts";
import { outDirsOf, workOf } from "./tasks.ts";
import type { BuildOptions } from "./types.ts";

type EdgeRecord = Pick<Entry, "target" | "input" | "outputs">;

/** Paths are the system's, but for those in a task. */
export interface Graph {
  root: string;
  edges: {
    task: Task;
    /** Changes with the settings and our version. */
    stamp: string;
    /** Where its depfile and its record go, without their extensions. */
    notes: string;
  }[];
  manifest?: string;
  /** The config and the code that it imports. */
  code: string[];
  /** The folders in which a new file would be a new edge, but for those that the outputs change. */
  folders: string[];
  diagnostics: Diagnostic[];
}

export async function graphOf(host: BuildHost, config: string = CONFIG_NAME, options: BuildOptions): Promise<Graph> {
  const sources = new Sources();
  const opened = await open(host, config, options, sources);
  const { root, project: { plan } } = opened;
  opened.project.close();
  const log = new DiagnosticLog();
  const ledger = new Ledger(root, keptAt(opened, "written"));
  await ledger.load();
  const folders = new Set<string>();
  const isOurs = (path: string): boolean => ledger.about(path).length > 0;
  const { tasks, otherInputs } = await workOf(opened, options.targets ?? [], isOurs, log.reporter(), (folder) => {
    folders.add(nearestFolder(under(root, folder)));
  });
  // An edge knows only its own input.
  const outputs = new Outputs(root, ledger);
  for (const path of [...sources.paths, ...otherInputs, ...tasks.map(({ input }) => input)]) outputs.protect(path);
  for (const { input, output } of tasks) if (outputs.isSource(output)) throw replacesInput(output, input);
  const written = [...new Set(tasks.map(({ output }) => folderOf(identityOf(root, output))))];
  const { manifest = plan.manifest } = options;
  return {
    root,
    edges: await Promise.all(tasks.map(async (task) => ({
      task,
      stamp: (await sha256(`${VERSION} ${plan.recipes[task.recipe].settings}`)).slice(0, 8),
      notes: await notesOf(opened, task),
    }))),
    manifest: manifest && under(root, manifest),
    code: sources.paths.filter(statOrNothing),
    folders: [...folders].filter((folder) => !written.some((place) => isBelow(`${place}/`, identityOf(root, folder)))),
    diagnostics: [...plan.diagnostics, ...log.entries],
  };
}

export type Edge = Omit<Task, "outDirs">;

export interface EdgeResult {
  diagnostics: Diagnostic[];
  /** Absent after a failure. `needs` has all but the input. Paths are the system's. */
  made?: { output: string; sideFiles: string[]; notes: string; needs: string[] };
}

/** Converts one asset, whatever the cache says and without waiting for other edges. */
export async function runEdge(
  host: BuildHost,
  config: string = CONFIG_NAME,
  options: BuildOptions,
  edge: Edge,
): Promise<EdgeResult> {
  const sources = new Sources();
  const opened = await open(host, config, options, sources);
  const { root, project } = opened;
  const task = { ...edge, outDirs: outDirsOf(project.plan.recipes) };
  const recipe = project.plan.recipes[task.recipe];
  if (!recipe) throw new MeshkilnError("usage", "the config has no such output; write the Ninja file again");
  // The process is isolation enough, unless something must watch the clock.
  const runner = recipe.timeout ? await opened.openAnother!() : project;
  const { files, inputs, lookups, diagnostics } = await runner.run(task, Infinity).finally(runner.close);
  project.close();
  if (!files) return { diagnostics };
  const notes = await notesOf(opened, task);
  const ledger = new Ledger(root, `${notes}.written`);
  await ledger.load();
  const outputs = new Outputs(root, ledger);
  for (const path of [...sources.paths, ...inputs.map(({ path }) => path)]) outputs.protect(path);
  try {
    const { target } = recipe;
    const record: EdgeRecord = { target, input: task.input, outputs: await outputs.store(recipe, task.input, files) };
    await ledger.save();
    const bytes = new TextEncoder().encode(JSON.stringify({ version: VERSION, ...record }));
    await diskFileSystem.writeFiles([{ path: `${notes}.json`, chunks: [bytes] }]);
  } catch (error) {
    return { diagnostics: [...diagnostics, failureOf(error, task.input)] };
  }
  const needs = [
    ...inputs.slice(1).map(({ path }) => under(root, path)),
    ...sources.paths.filter(statOrNothing),
    ...await foldersAwaiting(root, lookups),
    // A file that is never there makes an edge run each time.
    ...sources.opaque.length ? [`${notes}.always`] : [],
  ];
  const sideFiles = files.slice(0, -1).map(({ path }) => under(root, path));
  return { diagnostics, made: { output: under(root, task.output), sideFiles, notes, needs } };
}

/** The last edge, which gathers what the others have recorded. */
export async function runManifestEdge(
  host: BuildHost,
  config: string = CONFIG_NAME,
  options: BuildOptions,
): Promise<string> {
  const { root, edges, manifest, code } = await graphOf(host, config, options);
  if (!manifest) throw new MeshkilnError("usage", "the config has no manifest; write the Ninja file again");
  const records: EdgeRecord[] = edges.map(({ task, notes }) => recordOf(task, notes));
  const outputs = new Outputs(root, new Ledger(root));
  for (const path of [...code, ...records.map(({ input }) => input)]) outputs.protect(path);
  for (const { input, outputs: files } of records) {
    outputs.refuseClash(input, files);
    outputs.claim(input, files);
  }
  await writeManifest(diskFileSystem, manifest, records, (path) => outputs.isSource(path));
  return manifest;
}

function recordOf({ output }: Task, notes: string): EdgeRecord {
  let record: EdgeRecord & { version: string } | undefined;
  attempt(() => record = JSON.parse(textOf(`${notes}.json`)));
  if (record?.version === VERSION) return record;
  throw new MeshkilnError("not-found", "its edge has left no record; run `ninja -t clean`, then Ninja again", {
    file: output,
  });
}

async function notesOf(place: { root: string; name: string }, { output }: Task): Promise<string> {
  return `${keptAt(place, "edges")}/${(await sha256(output)).slice(0, 16)}`;
}
