// Finding the server, in a workspace that has one of its own and starts out untrusted.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { eventually, noting, Workbench } from "./workbench";

const code = new Workbench({}, (workbench) => {
  workbench.write({
    "a.rat": "let x = oops; x\n",
    ".vscode/settings.json": JSON.stringify({ "rat.server.path": "tools/ratls" }),
  });
  const executables = {
    "tools/ratls": noting("ratls", "started-setting"),
    ".venv/bin/ratls": noting("ratls", "started-venv"),
    ".venv/bin/rat": noting("rat", "started-rat"),
  };
  workbench.write(executables, 0o755);
});

const started = () =>
  fs.readdirSync(path.dirname(code.folder)).filter((name) => name.startsWith("started-"));

function forgetStarts(): void {
  for (const note of started()) fs.rmSync(path.join(code.folder, "..", note));
}

code.test(
  "Restricted Mode starts nothing of the workspace's, and says how to install",
  async () => {
    await code.open("a.rat");
    await code.notification(/not found.*install its own copy.*Restricted Mode/).waitFor();
    await code.editor.getByText("let", { exact: true }).waitFor(); // the grammar has split the line
    assert.deepEqual(started(), []);
  },
);

code.test("once trusted, the workspace's setting is obeyed", async () => {
  await code.status("Restricted Mode").click();
  await code.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await code.status("Restricted Mode").waitFor({ state: "detached" });
  await code.press("Escape");
  await code.open("a.rat");
  await code.editor.locator(".squiggly-error").waitFor();
  await eventually(() => assert.ok(started().includes("started-setting")));
});

code.test("a change of the setting restarts the server", async () => {
  await code.configure({ "rat.server.path": "tools/gone" });
  await code.notification("rat.server.path does not name an executable").waitFor();
  await code.editor.locator(".squiggly-error").waitFor({ state: "detached" });
  forgetStarts();
  await code.configure({});
  await code.editor.locator(".squiggly-error").waitFor();
  await eventually(() => {
    assert.deepEqual(started(), ["started-rat", "started-venv"]);
  });
});

code.test("the restart command starts a new server", async () => {
  forgetStarts();
  await code.command("rat: Restart Server");
  await eventually(() => assert.ok(started().includes("started-venv")));
  await code.editor.locator(".squiggly-error").waitFor();
});
