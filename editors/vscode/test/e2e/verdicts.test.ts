// A test that fails, cannot be read, or has changed since it ran is never shown as passed.

import assert from "node:assert/strict";
import fs from "node:fs";
import { BIN, eventually, noting, Workbench } from "./workbench";

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "testing.automaticallyOpenTestResults": "neverOpen",
    // These tests are about edits that are not saved.
    "files.autoSave": "off",
  },
  (workbench) => {
    workbench.write({
      "rat.toml": "",
      "my/f.rat": "# @example f(3) => 11/6\nfunction (n);\nn + 29/6\n",
      "my/twice.rat": "# @example twice(4) => 8\nfunction (x);\n2 * x\n",
      "my/twice.ratu": "--par 1\n2\n--par 1/3\n3/4\n",
      "sums.rati": "--arg 1/2 + 1/3\n5/6\n",
    });
    workbench.linkServer();
  },
);

/** Waits until the Test Explorer shows the item in this state. */
const shows = (name: string, state: string) =>
  code.page.locator(`.test-explorer [aria-label^="${name} (${state})"]`).first().waitFor();

/** Replaces the last character of a line, without saving. */
async function retypeEnd(file: string, line: number, character: string): Promise<void> {
  await code.open(file, line);
  await code.press("End", "Backspace", character, "Escape");
}

/** Runs all tests with the right example, then with one that expects the digit `wrong`. */
async function passThenFail(wrong: string): Promise<void> {
  await retypeEnd("my/twice.rat", 1, "8");
  await code.command("Test: Run All Tests");
  await shows("my/twice.rat", "Passed");
  await retypeEnd("my/twice.rat", 1, wrong);
  await code.command("Test: Run All Tests");
  await shows("my/twice.rat", "Failed");
}

code.test("a wrong example's lens shows both values, in the colour of an error", async () => {
  await code.open("my/f.rat");
  await code.lens("Run example").click();
  await code.showsResults("1: Example failed: expected 11/6, but got 47/6");
  const colours = await code.lastResult.evaluate((result) => {
    const shown = getComputedStyle(result, "::after").color;
    result.style.color = "var(--vscode-errorForeground)";
    return { shown, error: getComputedStyle(result).color };
  });
  assert.equal(colours.shown, colours.error);
});

code.test("a right example's verdict goes when the function is edited", async () => {
  await code.open("my/twice.rat");
  await code.lens("Run example").click();
  await code.showsResults("1: Example passed: 8");
  await retypeEnd("my/twice.rat", 3, "3");
  await code.showsResults();
  await code.command("File: Revert File");
});

code.test("an unsaved wrong example is red, every time", async () => {
  await code.command("Testing: Focus on Test Explorer View");
  await shows("sums.rati", "Not yet run");
  for (const wrong of ["1", "2"]) await passThenFail(wrong);
});

code.test("also when the result is known before VS Code has heard of the edited test", async () => {
  // This `rat` runs the tests while it lists them, so that a run can be answered at once.
  const instant = `#!/bin/sh
    case $3 in --list) ;; *) exec /bin/cat "$HOME/report" ;; esac
    '${BIN}/rat' test --json "$4" >"$HOME/draft"
    /bin/mv "$HOME/draft" "$HOME/report"
    exec '${BIN}/rat' "$@"`;
  code.write({ "../fast/rat": instant, "../fast/ratls": noting("ratls", "started") }, 0o755);
  await code.configure({ "rat.server.path": "~/fast/ratls" });
  await eventually(() => assert.ok(fs.existsSync(`${code.home}/report`)));
  try {
    for (const wrong of ["5", "6"]) await passThenFail(wrong);
  } finally {
    await code.configure({});
  }
});

code.test("a pass is taken back when code changes, in an editor or on the disk", async () => {
  await shows("sums.rati", "Passed");
  await retypeEnd("sums.rati", 2, "7");
  await shows("sums.rati", "Skipped");
  await retypeEnd("sums.rati", 2, "6");
  await code.press("Control+;", "l"); // Rerun Last Run
  await shows("sums.rati", "Passed");
  code.write({ "auto/helper.rat": "function ();\n1\n" });
  await shows("sums.rati", "Skipped");
});

code.test("a test's lens runs it in the Test Explorer", async () => {
  await code.open("sums.rati");
  await code.lens("Run test").click();
  await shows("sums.rati", "Passed");
});

code.test("a failing test that can no longer be read stays red", async () => {
  await code.command("Test: Run All Tests");
  await shows("my/twice.ratu", "Failed");
  await code.open("my/twice.ratu", 5);
  await code.page.keyboard.insertText("--bogus 1");
  await code.hover(code.editor.locator(".squiggly-error"), "unknown directive");
  await code.command("Test: Run All Tests");
  await shows("my/twice.ratu", "Errored");
  await code.editor.locator(".test-error-content-widget", { hasText: "Cannot be run" }).waitFor();
});

code.test("an edit that was not saved before the run is no pass", async () => {
  await shows("sums.rati", "Passed");
  await code.configure({ "testing.saveBeforeTest": false });
  await retypeEnd("sums.rati", 2, "7");
  await code.command("Test: Run All Tests");
  await code.command("Test: Show Output");
  await code.panelShows(".xterm-rows", /not\s+with\s+the\s+latest\s+edits,\s+sums.rati/);
  await shows("sums.rati", "Skipped");
});
