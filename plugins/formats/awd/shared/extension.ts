import type { Image, Material, Node, Reporter, Scene } from "../../../../core/mod.ts";
import type { AwdUserBlock } from "../native.ts";

/** The objects of a scene that a user block can refer to by address. */
export type AwdAddressable = Node | Material | Image;

/** What an extension is given with each block it reads. */
export interface AwdExtensionReadContext extends Reporter {
  /** The scene being read. Its hierarchy, meshes and clips are filled in after the last block. */
  scene: Scene;
  /** What an earlier block became. */
  objectAt(address: number): AwdAddressable | undefined;
}

/** What an extension is given when it writes. */
export interface AwdExtensionWriteContext extends Reporter {
  /** The address of the block that an object became, or 0 if it has none. */
  addressOf(object: AwdAddressable): number;
}

/** A user's code for the blocks of one namespace. */
export interface AwdExtension {
  /** The namespace's name, usually a URI. */
  namespace: string;
  /** Takes each of the namespace's blocks as it arrives. Without it they are kept as `userBlocks`. */
  read?(block: AwdUserBlock, context: AwdExtensionReadContext): void | Promise<void>;
  /** Gives the blocks to put after the standard ones. */
  write?(
    scene: Scene,
    context: AwdExtensionWriteContext,
  ): Iterable<Omit<AwdUserBlock, "namespace">> | AsyncIterable<Omit<AwdUserBlock, "namespace">>;
}
