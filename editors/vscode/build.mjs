// Bundles the extension, and gathers the licences of everything that went into the bundle.

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const hasWheel = existsSync("out/wheel") && readdirSync("out/wheel").length === 1;
if (!hasWheel && !existsSync("out/bundle")) {
  throw new Error("out/wheel must hold the server's wheel and nothing else. Run `make vsix`.");
}

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outdir: "out",
  bundle: true,
  external: ["vscode"],
  platform: "node",
  target: "node20",
  minify: true,
  keepNames: true,
  metafile: true,
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  ),
);
const licences = [...packages].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
});
writeFileSync(
  "out/LICENSE.txt",
  [readFileSync("../../LICENSE", "utf8"), ...licences].join("\n----\n\n"),
);
