import { decodeName, toUtf8 } from "../../../../../core/io/mod.ts";
import { type Limits, quote, type Reporter } from "../../../../../core/mod.ts";
import { createDocument, type M3dDocument } from "../document.ts";
import { FaceCollector } from "../face_collector.ts";
import { SkinTable } from "../skin_table.ts";
import { ASSET_CHUNK, EMPTY_HEADER_LINE } from "../tables.ts";
import { type Block, findBlocks, mapRows, type Reading } from "./blocks.ts";
import { readFaces, readUvs, readVertices, readVoxelBlock, readVoxelTypes } from "./read_geometry.ts";
import { readAction, readBones, readLabels, readMaterial, readPrivateChunk, readShape } from "./read_records.ts";
import { Scanner } from "./scanner.ts";

export function readAscii(file: Uint8Array, reporter: Reporter, limits: Limits): M3dDocument {
  const scanner = new Scanner(toUtf8(file, reporter));
  const document = readHeader(scanner);
  const unread = Map.groupBy(findBlocks(scanner, limits, reporter), ({ keyword }) => keyword);
  const rowsOf = (keyword: string): number => unread.get(keyword)?.[0].rows ?? 0;
  const linesOf = (keyword: string): number[] => unread.get(keyword)?.map(({ start }) => start.line) ?? [];
  const blockLines = {
    material: linesOf("Material"),
    shape: linesOf("Shape"),
    voxels: linesOf("Voxel"),
    action: linesOf("Action"),
  };
  const tableLines = { vertex: linesOf("Vertex")[0], bone: linesOf("Bones")[0] };
  const counts = { vertices: rowsOf("Vertex"), uvs: rowsOf("Textmap"), bones: rowsOf("Bones") };
  const reading: Reading = { scanner, limits, reporter, counts: { ...counts, shapes: blockLines.shape.length } };

  const each = <Result>(keyword: string, read: (reading: Reading, block: Block) => Result): Result[] => {
    const blocks = unread.get(keyword) ?? [];
    unread.delete(keyword);
    return blocks.map((block) => {
      scanner.seek(block.start);
      return read(reading, block);
    });
  };
  const single = <Result>(keyword: string, read: (reading: Reading, block: Block) => Result): Result | undefined => {
    const second = unread.get(keyword)?.[1];
    if (!second) return each(keyword, read)[0];
    scanner.seek(second.start);
    throw scanner.error(`a file may have only one ${keyword} block`);
  };
  const readLines = (_: Reading, block: Block): string[] => mapRows(reading, block, () => scanner.rest());

  const skins = new SkinTable();
  document.preview = single("Preview", readLines)?.[0];
  document.uvs = single("Textmap", readUvs) ?? document.uvs;
  document.vertices = single("Vertex", (_, block) => readVertices(reading, block, skins)) ?? document.vertices;
  document.coordinates = document.vertices.coordinates instanceof Float64Array ? "double" : "float";
  document.bones = single("Bones", readBones) ?? [];
  document.materials = each("Material", readMaterial);
  document.scripts = each("Procedural", readLines).flat();
  const faces = new FaceCollector(limits, document);
  each("Mesh", (_, block) => readFaces(reading, block, faces));
  document.faces = faces.finish();
  document.voxelTypes = single("VoxTypes", (_, block) => readVoxelTypes(reading, block, skins)) ?? [];
  document.voxelBlocks = each("Voxel", readVoxelBlock);
  document.skins = skins.finish();
  document.shapes = each("Shape", readShape);
  document.labels = each("Labels", readLabels);
  document.actions = each("Action", readAction);
  document.assetFiles = each("Assets", readLines).flat();
  for (const { name, bytes } of each("Extra", readPrivateChunk)) {
    const end = name === ASSET_CHUNK ? bytes.indexOf(0) : -1;
    if (end < 0) document.privateChunks.push({ name, bytes });
    else document.assets.push({ name: decodeName(bytes.subarray(0, end), reporter), bytes: bytes.subarray(end + 1) });
  }
  document.placeOf = (kind, index) => ({
    line: kind === "vertex" || kind === "bone" ? tableLines[kind] + 1 + index : blockLines[kind][index],
  });

  for (const [keyword, [{ start }]] of unread) {
    reporter.warn("lost-native", `skipped the unknown block ${quote(keyword)} on line ${start.line}`);
  }
  if (scanner.commaLine) {
    reporter.warn("decimal-comma", `read commas in numbers as decimal points, first on line ${scanner.commaLine}`);
  }
  return document;
}

function readHeader(scanner: Scanner): M3dDocument {
  while (!scanner.more() && scanner.remaining) scanner.nextLine();
  const start = scanner.mark();
  if (scanner.word() !== "3dmodel") {
    scanner.seek(start);
    throw scanner.expected('"3dmodel"');
  }
  const scale = Math.fround(scanner.more() ? scanner.number() : 1);
  if (!(scale < Infinity)) throw scanner.error(`the scale is ${scale}, expected a finite number`);
  const nextLine = (): string => {
    scanner.nextLine();
    return scanner.rest();
  };
  const [name, license, author] = [0, 1, 2].map(nextLine).map((line) => line === EMPTY_HEADER_LINE ? "" : line);
  const lines: string[] = [];
  for (let line; (line = nextLine());) lines.push(line);
  return createDocument({ scale: scale > 0 ? scale : 1, name, license, author, description: lines.join("\n") });
}
