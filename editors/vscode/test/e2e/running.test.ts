// What is shown while code runs and after it, and live values.

import assert from "node:assert/strict";
import fs from "node:fs";
import { eventually, spaced, Workbench } from "./workbench";

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "editor.hover.above": false,
    "rat.run.timeout": 3600,
  },
  (workbench) => {
    workbench.write({
      "rat.toml": '[rules]\nendless-loop = "off"\n',
      "steps.rat": [
        "mutable sum = 0;",
        "each k in list[1, 2, 3] {",
        "    update sum = sum + k",
        "};",
        "# A comment is passed over.",
        "say('sum', as_text(sum));",
        "must(0, 'too big');",
        "sum",
      ].join("\n"),
      "matrix.rat": "list[list[1, 1/2], list[100, 4]]\n",
      "squares.rat": "list[1, 4, 9, 16, nan, 36, 49]\n",
      "constant.rat": "1/3 + 1/4\n",
      "forever.rat": "if 1 { say('still going'); loop {} };\n1 + 1\n",
      "my/harmonic.rat": fs.readFileSync("test/e2e/harmonic.rat", "utf8"),
      "my/half.rat": "function (whole);\nwhole / 2\n",
    });
    workbench.linkServer();
  },
);

const button = (label: string) =>
  code.page.locator(".editor-actions").getByLabel(label, { exact: true });

/** Waits until the line, from 1, reads like this with its inlay hints. */
const reads = (line: number, pattern: RegExp) =>
  eventually(async () => assert.match((await code.lines())[line - 1] ?? "", pattern));

code.test("live values stand on every line, and follow unsaved edits", async () => {
  await code.open("my/harmonic.rat");
  await button("Show Live Values").click();
  await button("Hide Live Values").waitFor();
  await reads(8, /total = 363\/140 ≈ 2.59286 +×7$/);
  await reads(11, /not reached$/);

  const window = code.page.viewportSize();
  assert.ok(window);
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.page.setViewportSize({ width: 780, height: 450 });
  await code.page.mouse.move(0, 0);
  await reads(14, /363\/140 ≈ 2.59286$/);
  await code.screenshot("vscode");
  await code.page.setViewportSize(window);

  await code.open("my/harmonic.rat", 10);
  await code.press("End", "ArrowLeft", "ArrowLeft", "Backspace", "2", "Escape");
  await reads(11, /say\('large'\)\s*'?large/);
});

code.test("they are on file by file, outlast a restart, and can be switched off", async () => {
  await code.open("constant.rat");
  await button("Show Live Values").waitFor();
  await code.command("rat: Restart Server");
  await code.open("my/harmonic.rat", 8);
  await code.press("End", "Control+ArrowLeft", "2", " ", "/", " ", "Escape");
  await reads(8, /total = 363\/280 ≈ 1.29643 +×7$/);
  await button("Hide Live Values").click();
  await button("Show Live Values").waitFor();
  await reads(8, /1 \/ 2 \/ k$/);
});

code.test("live values ask for parameters, also from the code action", async () => {
  await code.open("my/half.rat", 2);
  await code.command("Source Action...");
  await code.page.locator(".action-widget").getByText("Show live values").hover({ force: true });
  await code.press("Enter");
  await code.answer("whole", "3");
  await reads(2, /3\/2 = 1.5$/);
  await button("Hide Live Values").waitFor();
  await code.command("rat: Show Live Values with New Parameters");
  await code.answer("whole", "10", "3");
  await reads(2, /\/ 2\s*5$/);
  await code.command("rat: Show Live Values with New Parameters");
  await code.page.getByText("Value of whole").waitFor();
  await code.press("Escape");
  await button("Show Live Values").waitFor();
  await reads(2, /whole \/ 2$/);
});

code.test("a result takes the place of its line's hint", async () => {
  await code.open("constant.rat");
  await reads(1, /7\/12/);
  await code.press("Shift+Enter");
  await code.showsResults("1: 7/12 ≈ 0.58333");
  await reads(1, /^1\/3 \+ 1\/4$/);
  await code.screenshot("a-result-and-no-hint");
  await code.command("rat: Clear Results");
  await reads(1, /7\/12/);
});

code.test("a List of numbers is a chart on hover", async () => {
  await code.open("squares.rat");
  await code.press("Shift+Enter");
  await code.showsResults("1: list[1, 4, 9, 16, nan, 36, 49]");
  const chart = (await code.hover(code.lastResult, "49")).getByAltText("Chart");
  await eventually(async () => {
    assert.ok(((await chart.boundingBox())?.width ?? 0) > 300);
  });
  await code.screenshot("a-chart");
});

code.test("a matrix is laid out in columns on hover", async () => {
  await code.open("matrix.rat");
  await code.press("Shift+Enter");
  await code.showsResults("1: list[list[1, 1/2], list[100, 4]]");
  const hover = await code.hover(code.lastResult, "100");
  const rows = spaced(await hover.innerText())
    .split("\n")
    .filter((row) => row.includes(","));
  assert.equal(rows.length, 2);
  assert.equal(rows[0]?.indexOf(","), rows[1]?.indexOf(","));
});

code.test("a key runs each statement and moves on, until one fails", async () => {
  await code.open("steps.rat");
  for (const line of [2, 6, 7]) {
    await code.press("Control+Shift+Enter");
    await code.status(`Ln ${line}, Col 1`).waitFor();
  }
  await code.press("Control+Shift+Enter");
  await code.showsResults("1: sum = 0", "4: sum = 6", "6: sum 6", "7: too big");
  assert.ok(await code.status("Ln 7, Col 1").isVisible());
});

code.test(
  "a running line is marked, and its output comes at once and outlasts a cancel",
  async () => {
    await code.open("forever.rat");
    await code.press("Shift+Enter");
    await code.showsResults("1: running…");
    await code.panelShows(".view-lines", /still going/);
    const progress = code.notification("Running rat");
    await progress.waitFor();
    await code.screenshot("progress");
    await progress.getByRole("button", { name: "Cancel" }).click();
    await progress.waitFor({ state: "detached" });
    await code.showsResults("1: Cancelled");
    await code.hover(code.lastResult, "still going");
  },
);

code.test("a new run cancels the one before", async () => {
  await code.open("forever.rat");
  await code.press("Shift+Enter");
  await code.showsResults("1: running…");
  await code.press("ArrowDown", "Shift+Enter");
  await code.showsResults("1: Cancelled", "2: 2");
});

code.test("a time-out is named, and keeps the output", async () => {
  await code.configure({ "rat.run.timeout": 3 });
  await code.open("forever.rat");
  await code.command("rat: Clear Results");
  // A run whose worker is too slow to start is repeated.
  await eventually(async (briefly) => {
    await code.press("Shift+Enter");
    await code.page
      .locator(".part.panel .view-lines", { hasText: /still\sgoing.*Timed\sout/ })
      .waitFor({ timeout: briefly.timeout + 3000 });
  });
  await code.showsResults("1: Timed out after 3 s");
  await code.hover(code.lastResult, "still going");
});
