import { type Node, nodesOf, type Scene, skinsOf } from "../../../core/mod.ts";

const withoutNamespace = (name: string): string => name.replace(/^.*[:|]/, "");
const folded = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const PREFIX = /^(mixamorig\d*|[^ ._-]+[ ._-])/i;

/** For nodes of `source`, the node of `target` that has the same name, or the same but for a prefix, case or spacing. */
export function pairNodes(source: Scene, target: Scene): Map<Node, Node> {
  const sides = [source, target].map((scene) => nodesOf(scene).filter(({ name }) => name));
  const pairs = new Map<Node, Node>(), taken = new Set<Node>();
  const spellings: ((nodes: Node[]) => (name: string) => string)[] = [
    () => (name) => name,
    () => (name) => folded(withoutNamespace(name)),
    withoutCommonPrefix,
  ];
  for (const spelling of spellings) {
    const [ofSource, ofTarget] = sides.map(spelling);
    const free = Map.groupBy(sides[1].filter((node) => !taken.has(node)), ({ name }) => ofTarget(name));
    for (const node of sides[0]) {
      const twin = pairs.has(node) || !ofSource(node.name) ? undefined : free.get(ofSource(node.name))?.shift();
      if (!twin) continue;
      pairs.set(node, twin);
      taken.add(twin);
    }
  }
  return pairs.size ? pairs : pairByOrder(source, target);
}

/** Strips the first word that most names share, such as "Bip01 " or "mixamorig_". */
function withoutCommonPrefix(nodes: Node[]): (name: string) => string {
  const prefixOf = (name: string): string => PREFIX.exec(withoutNamespace(name))?.[0] ?? "";
  const counts = [...Map.groupBy(nodes, ({ name }) => prefixOf(name))].filter(([prefix]) => prefix);
  const [common = "", users = []] = counts.sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  return (name) =>
    folded(
      withoutNamespace(name).slice(users.length * 2 >= nodes.length && prefixOf(name) === common ? common.length : 0),
    );
}

/** A file of poses may name no joint at all, and count on the order of the skeleton that it was made for. */
function pairByOrder(source: Scene, target: Scene): Map<Node, Node> {
  const nodes = nodesOf(source);
  const skin = nodes.some(({ name }) => name)
    ? undefined
    : skinsOf(target).find(({ joints }) => joints.length === nodes.length);
  return new Map(skin?.joints.map((joint, at) => [nodes[at], joint]));
}
