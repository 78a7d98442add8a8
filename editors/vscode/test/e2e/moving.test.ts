// Dragging files in the Explorer, in a folder that has no `rat.toml`.

import assert from "node:assert/strict";
import fs from "node:fs";
import { eventually, Workbench } from "./workbench";

const code = new Workbench(
  { "security.workspace.trust.enabled": false, "explorer.confirmDragAndDrop": false },
  (workbench) => {
    workbench.write({
      "prog.rat": "use my square;\nsquare(3)\n",
      "my/square.rat": "function (x);\nx * x\n",
      "scripts/notes.txt": "",
      "lib/notes.txt": "",
    });
    workbench.linkServer();
  },
);

const entry = (name: string) =>
  code.page.locator(".explorer-item").getByText(name, { exact: true });
const exists = (file: string) => fs.existsSync(`${code.folder}/${file}`);
const squiggle = () => code.editor.locator(".squiggly-error").first();

async function drag(name: string, folder: string): Promise<void> {
  await entry(name).dragTo(entry(folder));
  await eventually(() => assert.ok(exists(`${folder}/${name}`)));
}

async function runs(file: string): Promise<void> {
  await code.open(file, 2);
  await squiggle().waitFor({ state: "detached" });
  await code.press("Shift+Enter");
  await code.showsResults("2: 9");
}

code.test(
  "dragging a function out of `my/` warns, and the error offers to move it back",
  async () => {
    await runs("prog.rat");
    await code.open("my/square.rat");
    await drag("square.rat", "lib");
    const warning = code.notification(/prog.rat.* will not find .*lib\/square.rat.*five folders/);
    await warning.waitFor();
    assert.equal(await warning.getByRole("button", { name: "Add rat.toml" }).count(), 0);
    await code.command("Notifications: Clear All Notifications");

    await code.open("prog.rat");
    await code.hover(squiggle(), "is out of reach");
    await code.press("Escape", "End", "ArrowLeft", "ArrowLeft", "Control+.");
    await code.page.locator(".action-widget .focused", { hasText: /Move.*square.rat/ }).waitFor();
    await code.press("Enter");
    await eventually(() => assert.ok(exists("my/square.rat") && !exists("lib/square.rat")));
    await runs("prog.rat");
  },
);

code.test(
  "dragging a script away from `my/` warns, and offers the `rat.toml` that mends it",
  async () => {
    await drag("prog.rat", "scripts");
    const warning = code.notification(
      /prog.rat.* will not find .*my\/square.rat.*with no .?rat.toml/,
    );
    await warning.waitFor();
    await squiggle().waitFor();
    await warning.getByRole("button", { name: "Add rat.toml" }).click();
    await eventually(() => assert.ok(exists("rat.toml")));
    await runs("scripts/prog.rat");
  },
);
