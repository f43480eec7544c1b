import type { Item } from "./model.ts";

/** Typed access to one kind of native data. */
export interface NativeKey<Value> {
  /** The value on `owner`, if it has one. */
  get(owner: Pick<Item, "native">): Value | undefined;
  /** Puts a value on `owner`, in place of any other of this kind. Undefined removes it. */
  set(owner: Pick<Item, "native">, value: Value | undefined): void;
}

/**
 * Declares a kind of data that only `format` understands. Writing another format reports it as `lost-native`, under
 * the words in `kind`, unless it is `redundant`: bookkeeping, or another spelling of what the scene already says.
 * With `pins`, passes leave its owner and what it points at in place.
 */
export function defineNative<Value>(
  format: string,
  kind: string,
  traits: { redundant?: boolean; pins?: boolean; effect?: string } = {},
): NativeKey<Value> {
  const matches = (entry: { format: string; kind: string }): boolean => entry.format === format && entry.kind === kind;
  return {
    get: (owner) => owner.native?.find(matches)?.value as Value | undefined,
    set(owner, value): void {
      // A new list, because shallow copies of an owner share the old one.
      const others = owner.native?.filter((entry) => !matches(entry)) ?? [];
      if (value !== undefined) owner.native = [...others, { format, kind, ...traits, value }];
      else if (others.length) owner.native = others;
      else delete owner.native;
    },
  };
}
