import { definePass, MeshkilnError, nodesOf } from "@meshkiln/meshkiln";

export default definePass({
  name: "sidecar",
  description: "Takes nodes' extras from NAME.json beside the asset, and lists its clips beside the output.",
  async run(scene, context) {
    const name = context.file?.split("/").at(-1)?.replace(/\.\w+$/, ".json") ?? "model.json";
    try {
      const extras = JSON.parse(new TextDecoder().decode(await context.readBeside(name)));
      for (const node of nodesOf(scene)) if (Object.hasOwn(extras, node.name)) node.extras = extras[node.name];
    } catch (error) {
      // An asset need not have one. A build notices when it appears.
      if (!(error instanceof MeshkilnError && error.code === "not-found")) throw error;
    }
    const clips = scene.clips.map(({ name, duration }) => ({ name, duration }));
    context.writeBeside(`${context.stem}.clips.json`, new TextEncoder().encode(JSON.stringify(clips)));
  },
});
