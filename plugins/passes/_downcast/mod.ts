import type { Mesh, PassContext, Scene } from "../../../core/mod.ts";
import { meshesToRework } from "../../edits/pools.ts";
import { Findings, type Settings } from "./findings.ts";
import { downcastInfluences, narrowIndices } from "./integers.ts";
import { downcastPositions } from "./positions.ts";
import { downcastStreams } from "./streams.ts";

/** `sizesBeforeJoining` has the size of a mesh's smallest part, which joining may have fused with a larger one. */
export function downcastScene(
  scene: Scene,
  settings: Settings,
  context: Omit<PassContext, "options">,
  sizesBeforeJoining: ReadonlyMap<Mesh, number> = new Map(),
): void {
  const findings = new Findings(settings), meshes = meshesToRework(scene, context);
  if (settings.positionBits) {
    downcastPositions(scene, meshes, { settings, findings, limits: context.limits, sizesBeforeJoining });
  }
  downcastStreams(scene, meshes, settings, findings);
  if (settings.weightBits) downcastInfluences(meshes, settings, findings);
  narrowIndices(meshes);
  findings.report(context);
}
