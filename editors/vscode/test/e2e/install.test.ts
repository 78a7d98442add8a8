// The first minute: from a machine with no ratls, and at first no Python, to a diagnostic.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { program } from "./code-server";
import { BIN, eventually, noting, Workbench } from "./workbench";

const code = new Workbench({ "security.workspace.trust.enabled": false }, (workbench) => {
  workbench.write({ "a.rat": "use sys modulo;\nmodulo(oops, 2)\n" });
});

const inHome = (...names: string[]) => path.join(code.home, ...names);
const squiggle = () => code.editor.locator(".squiggly-error");
const running = () => code.status("ratls").locator(".codicon-check");

/** The names in the extension's storage. */
const stored = () => fs.readdirSync(inHome("data/User/globalStorage/ratls.rat")).sort();

/** The wheel in the installed extension. */
function wheel(): string {
  const names = fs.readdirSync(inHome("extensions"), { recursive: true, encoding: "utf8" });
  return inHome("extensions", names.find((name) => name.endsWith(".whl")) ?? "no wheel");
}

function configurePip(settings: string): void {
  code.write({ "../.config/pip/pip.conf": `[global]\nextra-index-url =\n${settings}\n` });
}

/** Runs `body` with pip pointed at an index of ours, which treats each connection so. */
async function withIndex(serve: (socket: net.Socket) => void, body: () => Promise<void>) {
  const index = net.createServer(serve).listen(0, "127.0.0.1").unref();
  await once(index, "listening");
  configurePip(`index-url = http://127.0.0.1:${(index.address() as net.AddressInfo).port}/`);
  await body().finally(() => index.close());
}

async function choose(notification: string | RegExp, button: string): Promise<void> {
  await code.notification(notification).getByRole("button", { name: button, exact: true }).click();
}

code.test("a missing server shows in the status bar, and its setting can be found", async () => {
  await code.open("a.rat");
  await code.status("ratls: not found").waitFor();
  await code.screenshot("no-server");
  await choose("ratls, was not found", "Open Settings");
  await code.page.locator('.settings-editor [data-key="rat.server.path"]').waitFor();
});

code.test("with no Python, the message says so", async () => {
  await code.status("ratls: not found").click();
  await choose("ratls, was not found", "Install");
  await code.notification("It needs Python 3.11 or newer, or uv").waitFor();
  assert.deepEqual(stored(), []);
});

code.test("with no network, the message says so, and nothing is left", async () => {
  fs.symlinkSync(fs.realpathSync(path.join(BIN, "python")), inHome("bin/python3"));
  await withIndex(
    (socket) => socket.destroy(),
    async () => {
      await code.command("rat: Install Server");
      await code.notification("Check the network connection").waitFor();
    },
  );
  assert.deepEqual(stored(), []);
});

code.test("an install shows its progress, and can be cancelled", async () => {
  await withIndex(
    (socket) => socket.on("error", () => undefined).resume(),
    async () => {
      await code.command("rat: Install Server");
      await code.notification("downloading its dependencies").waitFor();
      await code.status("ratls: installing").waitFor();
      await choose("Installing ratls", "Cancel");
      await code.status("ratls: not found").waitFor();
    },
  );
  assert.deepEqual(stored(), []);
});

code.test("one button leads to the first diagnostic", async () => {
  const wheels = inHome("wheels");
  execFileSync(`${BIN}/python`, ["-m", "pip", "download", "--quiet", "--dest", wheels, wheel()]);
  configurePip(`no-index = true\nfind-links = ${wheels}`);
  await code.open("a.rat");
  await code.status("ratls: not found").click();
  await choose("ratls, was not found", "Install");
  await squiggle().waitFor();
  await running().click();
  await code.panelShows(".view-lines", /Starting.*globalStorage/s);
  await code.screenshot("installed");
  await code.command("View: Toggle Panel Visibility");
});

code.test("the installed library is read-only", async () => {
  await code.open("a.rat", 2);
  await code.press("F12");
  await code.showing("modulo.rat");
  await code.refusesEdits();
});

code.test("a new wheel is installed unasked, and until it works the old one serves", async () => {
  const before = stored();
  const addComment =
    "import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1], 'a') as z: z.comment = b'new'";
  execFileSync(`${BIN}/python`, ["-c", addComment, wheel()]);
  configurePip("no-index = true\nfind-links =");
  await code.open("a.rat");
  await code.command("rat: Restart Server");
  await code.notification("ratls could not be updated").waitFor();
  await running().waitFor();
  assert.deepEqual(stored(), before);

  // This time with uv.
  fs.symlinkSync(path.join(program("uv"), "bin/uv"), inHome("bin/uv"));
  const settings = `offline = true\nno-index = true\nfind-links = ["${inHome("wheels")}"]\n`;
  code.write({ "../.config/uv/uv.toml": settings });
  await code.command("rat: Restart Server");
  const added = () => stored().find((name) => !before.includes(name));
  await eventually(() => assert.ok(added()));
  await running().click();
  await code.panelShows(".view-lines", new RegExp(`Starting.*${added() ?? "removed"}`, "s"));
  await code.command("View: Toggle Panel Visibility");
  await squiggle().waitFor();
});

/** Replaces the user's `ratls` by a rename, since a file cannot be written while it starts. */
function installOwnRatls(script: string): void {
  code.write({ "../.local/bin/ratls.new": script }, 0o755);
  fs.renameSync(inHome(".local/bin/ratls.new"), inHome(".local/bin/ratls"));
}

code.test("the user's own ratls wins, also in pipx's folder", async () => {
  installOwnRatls(noting("ratls", "started"));
  await code.command("rat: Restart Server");
  await eventually(() => assert.ok(fs.existsSync(inHome("started"))));
  await running().waitFor();
});

code.test("a server that will not run shows in the status bar, until it is mended", async () => {
  installOwnRatls('#!/bin/sh\n: >"$HOME/failed"\nexit 1\n');
  await code.command("rat: Restart Server");
  await eventually(() => assert.ok(fs.existsSync(inHome("failed"))));
  await code.status("ratls: stopped").waitFor();
  installOwnRatls(noting("ratls", "started"));
  await code.command("rat: Restart Server");
  await running().waitFor();
  await squiggle().waitFor();
});
