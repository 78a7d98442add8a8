// A failing test stays red through runs that are stopped, restarted or cancelled.

import assert from "node:assert/strict";
import fs from "node:fs";
import { BIN, eventually, noting, Workbench } from "./workbench";

const WRONG = "function (x);\nlet y = 3 * x;\ny\n";
const TEST = "twice(2)";

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "testing.automaticallyOpenTestResults": "neverOpen",
    "debug.toolBarLocation": "commandCenter",
    "debug.openDebug": "neverOpen",
  },
  (workbench) => {
    // This `rat` holds a run back while there is a file `hold`, and says so with a file `held`.
    const rat = `#!/bin/sh
      case $3 in --list) ;; *) [ -e "$HOME/hold" ] && : >"$HOME/held" && exec /bin/sleep 600 ;; esac
      exec '${BIN}/rat' "$@"`;
    workbench.write({ "../slow/rat": rat, "../slow/ratls": noting("ratls", "started") }, 0o755);
    workbench.write({ ".vscode/settings.json": '{"rat.server.path": "~/slow/ratls"}' });
    workbench.write({ "my/twice.rat": WRONG, "my/twice.ratu": "--par 0\n0\n--par 2\n4\n" });
  },
);

const item = (label: string) =>
  code.page.locator(`.test-explorer [aria-label^="${label}"]`).first();
const shows = (name: string, state: string) => item(`${name} (${state})`).waitFor();
const paused = () => code.page.locator(".debug-top-stack-frame-line").first().waitFor();

/** Waits until the test and its file are red, and no run is under way. */
async function isRed(): Promise<void> {
  await code.debuggingEnded();
  await shows(TEST, "Failed");
  await shows("my/twice.ratu", "Failed");
  await code.page.getByRole("button", { name: /^Cancel Test Run/ }).waitFor({ state: "detached" });
  assert.ok(await item(`${TEST} (Failed)`).isVisible());
}

/** Debugs the second test, up to the breakpoint. */
async function debug(): Promise<void> {
  await code.open("my/twice.ratu", 3);
  await code.command("Test: Debug Test at Cursor");
  await paused();
  await shows(TEST, "Running");
}

/** Changes the factor in the function's editor, and waits for Auto Save. */
async function setFactor(digit: string): Promise<void> {
  await code.open("my/twice.rat", 2);
  await code.press(...Array<string>(8).fill("ArrowRight"), "Delete", digit, "Escape");
  await eventually(() => {
    assert.equal(fs.readFileSync(`${code.folder}/my/twice.rat`, "utf8"), WRONG.replace("3", digit));
  });
}

/** Runs `command` until it has reached `rat test`, and cancels it there. */
async function cancelled(command: string): Promise<void> {
  code.write({ "../hold": "" });
  await code.command(command);
  await eventually(() => fs.rmSync(`${code.home}/held`));
  await shows(TEST, "Running");
  await code.command("Test: Cancel Test Run");
  fs.rmSync(`${code.home}/hold`);
}

code.test("a failing test is red after Debug Test and Stop", async () => {
  await code.open("my/twice.rat", 3);
  await code.press("F9");
  await code.command("Testing: Focus on Test Explorer View");
  await shows("my/twice.ratu", "Not yet run");
  await code.command("Test: Run All Tests");
  await shows("my/twice.ratu", "Failed");
  await item("my/twice.ratu").click();
  await code.press("ArrowRight");
  await isRed();
  await debug();
  await code.press("Shift+F5");
  await isRed();
});

code.test("Rerun Failed Tests still finds it, and it is red after Cancel", async () => {
  for (const command of ["Test: Rerun Failed Tests", "Test: Run All Tests"]) {
    await cancelled(command);
    await isRed();
  }
  await debug();
  await code.command("Test: Cancel Test Run");
  await isRed();
});

code.test("after Restart it is red if stopped, and gets the verdict of the new run", async () => {
  const restart = async () => {
    await code.press("Control+Shift+F5");
    await eventually(async () => assert.match((await code.lines()).join(), /y = 4/));
    await shows(TEST, "Running");
  };
  await debug();
  await setFactor("2");
  await restart();
  await code.press("Shift+F5");
  await isRed();

  await setFactor("3");
  await debug();
  await setFactor("2");
  await restart();
  await code.press("F5");
  await shows(TEST, "Passed");
  await code.debuggingEnded();
});

code.test("a function that is broken while paused gives a failure that says why", async () => {
  await debug();
  await setFactor("3");
  await code.press("F5");
  await isRed();
  await code.open("my/twice.ratu");
  await code.editor.getByText("It passed in the debugger").waitFor();
});

code.test(
  "one that is mended while paused is red, as in the console, until it is run",
  async () => {
    await debug();
    await setFactor("2");
    await code.press("F5");
    await code.panelShows(".repl .monaco-list-rows", /FAIL twice\(2\)/);
    await isRed();
    await code.open("my/twice.ratu");
    await code.editor.getByText("It failed in the debugger").waitFor();
    await code.command("Test: Rerun Failed Tests");
    await shows(TEST, "Passed");
  },
);
