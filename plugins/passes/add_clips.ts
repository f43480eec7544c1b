import * as v from "valibot";
import { countedNames, DistinctNames } from "../../core/internal.ts";
import { type Clip, definePass, MeshkilnError, type Pass, quote } from "../../core/mod.ts";

/** The options of `addClips`. */
export interface AddClipsOptions {
  /** A glob of the files, from the working folder or, in a build, the config's. */
  from: string;
}

/** What exporters call a clip that nobody has named. */
const MEANINGLESS =
  /^(|mixamo\.com|unreal take|default( take)?|scene|main|timeline|base ?layer|layer|take|clip|anim(ation)?|(armature)?action)[ ._-]*\d*$/i;
/** The warnings of another file that bear on its clips. Its missing textures and the like do not. */
const ABOUT_MOTION = ["lost-animation", "maybe-truncated", "guessed-space"];

/**
 * Takes the clips of other files, in any format, onto this model's nodes by name. It allows for prefixes, units and up
 * axes. It does not retarget: the skeletons must be built alike.
 */
export const addClips: Pass<AddClipsOptions> = definePass({
  name: "add-clips",
  description: "Take the clips of other files onto this model's nodes, by name.",
  options: v.object({
    from: v.pipe(
      v.string(),
      v.nonEmpty(),
      v.description("A glob of the files, from the working folder or the config's."),
    ),
  }),
  async run(scene, context): Promise<void> {
    const { pairNodes } = await import("./_add_clips/pair_nodes.ts");
    const { transferClips } = await import("./_add_clips/transfer.ts");
    const added: Clip[] = [];
    const names = new DistinctNames(scene.clips.map(({ name }) => name));
    let files = 0;
    for await (const { file, scene: source, diagnostics } of context.readAssets(context.options.from)) {
      files++;
      for (const { code, message } of diagnostics) {
        if (ABOUT_MOTION.includes(code)) context.warn(code, `${quote(file)}: ${message}`);
      }
      if (source.clips.length === 0) {
        context.warn("no-match", `${quote(file)} has no clips to add`);
        continue;
      }
      for (const clip of transferClips(source, scene, pairNodes(source, scene), file, context)) {
        clip.name = nameFor(clip.name, file, names);
        scene.clips.push(clip);
        added.push(clip);
      }
    }
    if (files === 0) throw new MeshkilnError("not-found", `no other file matches ${quote(context.options.from)}`);
    if (added.length) context.note("added-clip", `added ${countedNames(added, "clip")}`);
  },
});

function nameFor(own: string, file: string, names: DistinctNames): string {
  // "hero@walk.fbx" is how Unity's users name a clip's file, and "Armature|walk" is how Blender names a take.
  const stem = file.replace(/^.*\//, "").replace(/\.\w+$/, "").replace(/^.+@(?=.)/, "");
  const parts = own.split("|");
  const meaningful = (parts.length > 1 ? parts.slice(1) : parts).findLast((part) =>
    !MEANINGLESS.test(part) && !/^armature$/i.test(part)
  );
  return names.take(meaningful === undefined || names.has(meaningful) ? stem : meaningful);
}
