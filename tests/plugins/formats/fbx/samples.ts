import { compose } from "../../../../core/mod.ts";
import { AUTO, doubles, FbxFile, HELD, ints, layer, WEIGHTED } from "./build.ts";

/** One red pixel. */
export const PIXEL = Uint8Array.fromBase64(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==",
);
export const SQUARE = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];

/** Binds `points` of a mesh that stands at `meshAt` to a joint that stands at `jointAt`. */
export function cluster(
  file: FbxFile,
  skin: bigint,
  joint: bigint,
  points: number[],
  jointAt: number[],
  meshAt = [0, 0, 0],
) {
  const moved = ([x, y, z]: number[]) => compose({ translation: [x, y, z] });
  file.connect(
    joint,
    file.add("Deformer", "", "Cluster", {}, [
      ints("Indexes", points),
      doubles("Weights", points.map(() => 0.5)),
      doubles("Transform", moved(meshAt.map((part, k) => part - jointAt[k]))),
      doubles("TransformLink", moved(jointAt)),
    ], skin),
  );
}

/** A blend shape channel whose shapes, reached at `stops`, each lift point 0 by a height. */
export function lifting(file: FbxFile, geometry: bigint, percent: number, stops: number[], heights: number[]) {
  const deformer = file.add("Deformer", "face", "BlendShape", {}, [], geometry);
  const channel = file.add("Deformer", "face.lift", "BlendShapeChannel", { DeformPercent: percent }, [
    doubles("FullWeights", stops),
  ], deformer);
  for (const height of heights) {
    file.add(
      "Geometry",
      `by ${height}`,
      "Shape",
      {},
      [ints("Indexes", [0]), doubles("Vertices", [0, 0, height])],
      channel,
    );
  }
  return channel;
}

/** A little of everything. */
export function puppet(): FbxFile {
  const file = new FbxFile({ UnitScaleFactor: 1, TimeMode: 11 });
  const hip = file.model("hip", { "Lcl Scaling": [1, 2, 1], RotationPivot: [0, 1, 0] }, 0n, "LimbNode");
  const knee = file.model("knee", { "Lcl Translation": [0, 1, 0], InheritType: 2 }, hip, "LimbNode");
  const body = file.model('the "bödy"', { "@health": 3 }, 0n, "Mesh");
  const geometry = file.geometry(
    body,
    [
      layer("UV", "ByPolygonVertex", doubles("UV", [0, 0, 1, 0, 1, 1]), [0, 1, 2, 0]),
      layer("Smoothing", "ByPolygon", ints("Smoothing", [1])),
      layer("Tangent", "AllSame", doubles("Tangents", [1, 0, 0])),
      layer("Material", "AllSame", ints("Materials", [0])),
    ],
    SQUARE,
    [[0, 1, 2, 3]],
  );
  const material = file.add("Material", "cloth", "", { DiffuseColor: [1, 0, 0] }, [], body);
  const texture = file.add("Texture", "", "", { Scaling: [2, 2, 1] }, [], material, "DiffuseColor");
  file.add("Video", "", "Clip", {}, [["RelativeFilename", ["maps\\red.png"]], ["Content", [PIXEL]]], texture);
  const skin = file.add("Deformer", "", "Skin", {}, [], geometry);
  cluster(file, skin, hip, [0, 1, 2], [0, 0, 0]);
  cluster(file, skin, knee, [2, 3], [0, 1, 0]);
  file.add("NodeAttribute", "", "Camera", { FieldOfView: 40 }, [], file.model("eye"));
  file.add("NodeAttribute", "", "Light", { LightType: 2, OuterAngle: 60 }, [], file.model("lamp"));
  const { stack, base } = file.take("wave", -1, 1);
  file.animate(base, knee, "Lcl Rotation", "Z", [[-1, 0, WEIGHTED, 10, 5, [0.5, 0.25]], [0, 20, AUTO], [1, 10]]);
  file.animate(base, lifting(file, geometry, 0, [50, 100], [1, 3]), "DeformPercent", "DeformPercent", [[0, 0], [
    1,
    100,
  ]]);
  const upper = file.add("AnimationLayer", "", "", { Weight: 50 }, [], stack);
  file.animate(upper, hip, "Lcl Rotation", "X", [[-1, 0, HELD], [0, 9, HELD], [0.5, 0]], [["Post-Extrapolation", [], [[
    "Type",
    ["R"],
  ]]]]);
  return file;
}
