import type { Mesh, Reporter, Scene } from "../../../core/mod.ts";
import { editableMeshes } from "../../edits/pins.ts";
import { Findings, type Settings } from "./findings.ts";
import { downcastInfluences, narrowIndices } from "./integers.ts";
import { downcastPositions } from "./positions.ts";
import { downcastStreams } from "./streams.ts";

/** `sizesBeforeJoining` has the size of a mesh's smallest part, which joining may have fused with a larger one. */
export function downcastScene(
  scene: Scene,
  settings: Settings,
  reporter: Reporter,
  sizesBeforeJoining: ReadonlyMap<Mesh, number> = new Map(),
): void {
  const findings = new Findings(settings), meshes = editableMeshes(scene, reporter);
  if (settings.positionBits) downcastPositions(scene, meshes, { settings, findings, sizesBeforeJoining });
  downcastStreams(scene, meshes, settings, findings);
  if (settings.weightBits) downcastInfluences(meshes, settings, findings);
  narrowIndices(meshes);
  findings.report(reporter);
}
