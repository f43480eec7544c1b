import * as v from "valibot";
import { definePass, nodesOf } from "@meshkiln/meshkiln";
import { prune } from "@meshkiln/meshkiln/passes";
import { removeNodes } from "@meshkiln/meshkiln/plugin/edit";

export default definePass({
  name: "strip",
  description: "Removes the nodes whose names start with a prefix.",
  options: v.object({ prefix: v.optional(v.pipe(v.string(), v.description("The start of their names.")), "helper") }),
  async run(scene, context) {
    const stayed = removeNodes(scene, nodesOf(scene).filter(({ name }) => name.startsWith(context.options.prefix)));
    for (const { name } of stayed) context.note("kept-joint", `kept "${name}", since a mesh bends on it`);
    // One pass runs another by handing on its context.
    await prune().run(scene, context);
  },
});
