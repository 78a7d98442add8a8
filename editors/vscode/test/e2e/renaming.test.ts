// Renaming a function, which edits files and moves them, while Auto Save is on.

import assert from "node:assert/strict";
import fs from "node:fs";
import { eventually, Workbench } from "./workbench";

/** The project, with this name for its function. */
const project = (name: string) => ({
  [`my/${name}.rat`]: `# @example ${name}(4) => 8\nfunction (x);\n2 * x\n`,
  [`my/${name}.ratu`]: `--par ${name}(1)\n4\n`,
  "main.rat": `use my ${name};\n${name}(21)\n`,
});

const code = new Workbench({ "security.workspace.trust.enabled": false }, (workbench) => {
  workbench.write({ "rat.toml": "", ...project("twice") });
  workbench.write({ "usr/half.rat": "function half(whole);\nwhole / 2\n" });
  workbench.linkServer();
});

/** Waits for a file's editor and clicks in it, since VS Code drops the focus when a file moves. */
async function enter(name: string): Promise<void> {
  await code.editor.and(code.page.locator(`[data-uri$="/${name}"]`)).click();
  await code.showing(name);
}

/** Waits until all is saved, and the disk has the project with this name and nothing more. */
async function isNamed(name: string): Promise<void> {
  await enter(`${name}.rat`);
  await eventually(async () => {
    assert.equal(await code.page.locator(".tab.dirty").count(), 0);
    const files = [...fs.readdirSync(`${code.folder}/my`).map((file) => `my/${file}`), "main.rat"];
    const texts = files.map((file) => [file, fs.readFileSync(`${code.folder}/${file}`, "utf8")]);
    assert.deepEqual(Object.fromEntries(texts), project(name));
  });
}

/** Renames what stands `column` characters into the first line. */
async function rename(column: number, name: string): Promise<void> {
  await code.press("Control+Home", ...Array<string>(column).fill("ArrowRight"), "F2");
  const input = code.page.locator(".rename-box input:focus");
  await input.fill(name);
  await code.press("Enter");
}

async function renameAndUndo(name: string): Promise<void> {
  await code.open("my/twice.rat");
  await code.lens("Run example").waitFor();
  await rename(12, name);
  await isNamed(name);
  await code.press("Control+z");
  await isNamed("twice");
}

code.test("a rename leaves one file, and is undone whole", async () => {
  await renameAndUndo("double");
});

code.test("also when Auto Save comes between the edit and the move", async () => {
  // A short delay does what a busy machine does to the usual one.
  for (const delay of [1, 20, 50, 100, 200]) {
    await code.configure({ "files.autoSaveDelay": delay });
    await renameAndUndo(`double${delay}`);
  }
  await code.configure({});
});

code.test("live values and their parameters outlast a rename and its undo", async () => {
  const isLive = async (name: string, value: RegExp) => {
    await enter(name);
    await code.page.locator(".editor-actions").getByLabel("Hide Live Values").waitFor();
    await eventually(async () => assert.match((await code.lines())[1] ?? "", value));
  };
  await code.open("usr/half.rat");
  await code.command("rat: Show Live Values");
  await code.answer("whole", "3");
  await isLive("half.rat", /3\/2 = 1.5$/);
  await rename(10, "halve");
  await isLive("halve.rat", /3\/2 = 1.5$/);
  await code.press("Control+z");
  await isLive("half.rat", /3\/2 = 1.5$/);
  await code.command("rat: Show Live Values with New Parameters");
  await code.answer("whole", "5", "3");
  await isLive("half.rat", /5\/2 = 2.5$/);
});
