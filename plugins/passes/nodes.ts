import * as v from "valibot";
import { countedNames } from "../../core/internal.ts";
import { definePass, descendantsOf, nodesOf, type Pass, skinsOf } from "../../core/mod.ts";
import { removeNodes, removeTracks } from "../edits/mod.ts";
import { glob, matchNames, renamed } from "../edits/name_match.ts";
import { readyPrimitives } from "../edits/pools.ts";
import { flag } from "../schemas.ts";

/** The options of {@link nodes}. Give one of `remove`, `show` and `hide`, or `rename`. */
export interface NodesOptions {
  /** A glob on the names of the nodes to change. All when absent, but `remove` needs it. */
  match?: string;
  /** Removes them and all below them. A joint that a remaining mesh bends on stays, emptied. */
  remove?: boolean;
  /** Shows them and all below them, in every clip too. */
  show?: boolean;
  /** Hides their meshes and all below them, in every clip too. */
  hide?: boolean;
  /** Their new name, in which `*` stands for the old one. */
  rename?: string;
}

/** Removes, shows, hides or renames nodes by name. */
export const nodes: Pass<NodesOptions> = definePass({
  name: "nodes",
  description: "Remove, show, hide or rename nodes by name.",
  options: v.pipe(
    v.object({
      match: glob("The nodes to change; all by default."),
      remove: flag(false, "Remove them and all below them."),
      show: flag(false, "Show them and all below them."),
      hide: flag(false, "Hide them and all below them."),
      rename: v.optional(v.pipe(v.string(), v.description("Their new name; `*` stands for the old one."))),
    }),
    v.check(
      ({ remove, show, hide, rename }) =>
        remove ? !show && !hide && rename === undefined : show !== hide || (!show && rename !== undefined),
      "give one of remove, show and hide, or rename",
    ),
    v.check(({ remove, match }) => !remove || match !== undefined, "remove needs match, to say which nodes go"),
  ),
  run(scene, context): void {
    const { match, remove, show, hide, rename } = context.options;
    const matched = matchNames(nodesOf(scene), match, "node", context);
    if (remove && skinsOf(scene).length) readyPrimitives(scene, context);
    const stayed = remove && matched.length ? removeNodes(scene, matched) : [];
    if (stayed.length) {
      context.note(
        "kept-node",
        `kept ${countedNames(stayed, "node")}, emptied, since a mesh that remains bends on them`,
      );
    }
    if (show || hide) {
      const changed = new Set(descendantsOf(matched));
      for (const node of changed) node.visible = show;
      removeTracks(scene, (track) => track.property === "visible" && changed.has(track.target));
    }
    if (rename !== undefined) { for (const node of matched) node.name = renamed(node.name, rename); }
  },
});
