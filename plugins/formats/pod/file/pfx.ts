// What a PFX effect file says about textures and further files. Its shaders are not understood.

/** A file's name, and where it starts in the text. */
export interface Mention {
  name: string;
  at: number;
}

export interface PfxTexture {
  file?: string;
  /** Whether U and V are clamped. */
  clamps: [boolean, boolean];
}

export interface PfxEffect {
  /** By unit, the name of the texture that is bound to it. */
  units: Map<number, string>;
  /** By unit, the name of the shader's variable for it. */
  samplers: Map<number, string>;
}

export interface Pfx {
  textures: Map<string, PfxTexture>;
  effects: Map<string, PfxEffect>;
  /** Every picture and shader that it names, in order. */
  mentions: Mention[];
}

/** Sections whose lines are free text. */
const VERBATIM = ["GLSL_CODE", "ANNOTATION"];

/** Lines that it does not know are skipped, since the file only accompanies a model. */
export function parsePfx(text: string): Pfx {
  const pfx: Pfx = { textures: new Map(), effects: new Map(), mentions: [] };
  let [section, verbatim] = ["", ""];
  let texture: PfxTexture = { clamps: [false, false] };
  let effect: PfxEffect = { units: new Map(), samplers: new Map() };
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    const words = Array.from(line.split("//")[0].matchAll(/"([^"]*)"|\S+/g), (word): Mention => ({
      name: word[1] ?? word[0],
      at: index + word.index + Number(word[1] !== undefined),
    }));
    const [key = "", first = "", second = ""] = words.map(({ name }) => name);
    const tag = /^\[(.+)\]$/.exec(key)?.[1];
    const mention = (word: number): string | undefined => {
      if (words[word]) pfx.mentions.push(words[word]);
      return words[word]?.name;
    };
    if (verbatim) verbatim = tag === `/${verbatim}` ? "" : verbatim;
    else if (tag && VERBATIM.includes(tag)) verbatim = tag;
    else if (tag) {
      section = tag;
      texture = { clamps: [false, false] };
      effect = { units: new Map(), samplers: new Map() };
    } else if (section === "TEXTURES" && key === "FILE") {
      pfx.textures.set(first, { file: mention(2), clamps: clampsIn(words[4]?.name) });
    } else if (section === "TEXTURE") {
      if (key === "NAME") pfx.textures.set(first, texture);
      else if (key === "PATH") texture.file = mention(1);
      else if (key === "WRAP") texture.clamps = clampsIn(first);
      else if (key === "WRAP_S" || key === "WRAP_T") texture.clamps[Number(key === "WRAP_T")] = first === "CLAMP";
    } else if (section === "EFFECT") {
      const unit = /^TEXTURE(\d*)$/.exec(second)?.[1];
      if (key === "NAME") pfx.effects.set(first, effect);
      else if (key === "TEXTURE" && /^\d+$/.test(first)) effect.units.set(Number(first), second);
      else if (key === "UNIFORM" && unit !== undefined) effect.samplers.set(Number(unit), first);
    } else if (section.endsWith("SHADER") && (key === "FILE" || key === "BINARYFILE")) mention(1);
  }
  return pfx;
}

function clampsIn(modes: string = ""): [boolean, boolean] {
  const [u, v] = modes.split("-");
  return [u === "CLAMP", v === "CLAMP"];
}

/** The file with other names for some of those that it mentions. */
export function renameInPfx(bytes: Uint8Array, names: ReadonlyMap<string, string>): Uint8Array {
  const text = new TextDecoder().decode(bytes);
  let [renamed, done] = ["", 0];
  for (const { name, at } of parsePfx(text).mentions) {
    if ((names.get(name) ?? name) === name) continue;
    renamed += text.slice(done, at) + names.get(name);
    done = at + name.length;
  }
  return done ? new TextEncoder().encode(renamed + text.slice(done)) : bytes;
}
