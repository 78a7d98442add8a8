// New Project, in a window where nothing has started the extension yet.

import assert from "node:assert/strict";
import fs from "node:fs";
import { eventually, Workbench } from "./workbench";

const code = new Workbench({ "security.workspace.trust.enabled": false }, (workbench) => {
  workbench.write({ "taken/my": "a file", "second/notes.txt": "" });
  workbench.linkServer();
});

async function choose(label: string): Promise<void> {
  await code.command("rat: New Project");
  await code.page.getByText("Another folder…").waitFor();
  await code.page.locator(".quick-input-list").getByText(label, { exact: true }).click();
}

async function chooseSubfolder(name: string): Promise<void> {
  await choose("Another folder…");
  await eventually(async () => assert.match(await code.input.inputValue(), /\/$/));
  await code.input.fill(`${code.folder}/${name}/`);
  await code.page.getByRole("button", { name: "Start Project" }).click();
}

code.test("a new project in the open folder runs at once", async () => {
  await choose("séries 1");
  await code.showing("main.rat");
  await code.open("main.rat", 3);
  await eventually(async (briefly) => {
    await code.press("Shift+Enter");
    await code.lastResult.waitFor(briefly);
  });
  assert.ok(fs.existsSync(`${code.folder}/rat.toml`));
});

code.test("a new project can go into another folder", async () => {
  await chooseSubfolder("second");
  await eventually(() => assert.ok(fs.existsSync(`${code.folder}/second/main.rat`)));
});

code.test("a project that cannot be started says why", async () => {
  await chooseSubfolder("taken");
  await code.notification(/could not be started.*it is not a folder/).waitFor();
});
