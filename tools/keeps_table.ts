import type { Holds } from "../core/mod.ts";
import { chooseWriter } from "../core/pipeline/choose.ts";
import { host } from "../plugins/host.ts";
import { table } from "./markdown.ts";

const TITLES = { glb: "glTF", awd: "AWD", m3d: "M3D", pod: "POD", ogex: "OpenGEX" };

/** How many a format has that has them all. */
const PHYSICAL_TERM_COUNT = 5;

const flag = (held: unknown): string => held ? "yes" : "no";
const amount = (count: number = 0): string => count === Infinity ? "any" : count ? String(count) : "no";

const ROWS: Record<string, (holds: Holds, to: string) => string> = {
  "Hierarchy and instances": ({ nodes }) => nodes ? "yes" : "baked",
  "Node animation": ({ animation, skins }) => animation && skins?.rigidSkeleton ? "as bones" : flag(animation),
  "Animated scale": ({ animation }) => flag(animation?.properties.includes("scale")),
  "Joints on a vertex": ({ skins }) => skins ? amount(skins.maxInfluences ?? Infinity) : "no",
  "Morph targets": ({ morphs }, to) => to === "m3d" ? "on request" : morphs === "frames" ? "as frames" : flag(morphs),
  "UV sets": ({ uvSets }) => amount(uvSets),
  "Colour sets": ({ colorSets }) => amount(colorSets),
  "Tangents": ({ tangents }) => flag(tangents),
  "Levels of detail": ({ lods }) => flag(lods),
  "Shading": ({ materials }) =>
    materials?.terms.length === 2 ? "both" : materials?.terms[0] === "phong" ? "Phong" : "metal-rough",
  "Additive and multiplying blends": ({ materials }) => flag(materials?.blendings?.length),
  "Glass and cloth terms": ({ materials }) => {
    const count = materials?.physicalTerms?.length ?? 0;
    return count > 0 && count < PHYSICAL_TERM_COUNT ? "some" : flag(count);
  },
  "Moving textures": ({ animation }) => flag(animation?.properties.includes("uvOffset")),
  "Texture transforms": ({ materials }) => materials?.textureTransforms ? "yes" : "baked",
  "Cameras and lights": ({ cameras, lights }) => flag(cameras?.length && lights?.length),
  "Hidden nodes": ({ nodes }) => flag(nodes?.visibility),
  "Extras": ({ extras = [] }) => flag(extras.length),
};

/** What each writer declares with its default options. */
export async function keepsTable(): Promise<string> {
  const writers = await Promise.all(Object.keys(TITLES).map((to) => chooseWriter(host.registry, undefined, { to })));
  const declared = writers.map(({ format, options, extension }) => format.holds!(options, extension));
  return table(
    ["Kept by", ...Object.values(TITLES)],
    Object.entries(ROWS).map((
      [label, cell],
    ) => [label, ...declared.map((holds, at) => cell(holds, writers[at].extension))]),
  );
}
