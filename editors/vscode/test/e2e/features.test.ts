// The installed extension at work, with the server that it finds in the workspace's `.venv`.

import assert from "node:assert/strict";
import { eventually, spaced, Workbench } from "./workbench";

const AWKWARD_NAME = 'it\'s $(echo x) & "so"; on.rat';

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "editor.hover.above": false,
    "rat.run.timeout": 3600,
  },
  (workbench) => {
    workbench.write({
      "rat.toml": "",
      "fix.rat": "say('é😀'); abs(-2)\n",
      "empty.rat": "",
      "call.rat": "",
      "broken.rat": "let a = 1;\nlet b = (a + ;\nb\n",
      "waits.rat": "say(input('First? '))\n",
      "jump.rat": "use sys modulo;\nmodulo(7, 2)\n",
      "run.rat": "let a = 1/3;\n(a + 1/4) * 12;\ncatenate('é😀  \"', '\\')\n",
      "tall.rat": `use sys abs;\nlet table = list[\n${"    1,\n".repeat(100)}    abs(1)\n];\ntable\n`,
      "long.rat": "10^150 + 7\n",
      "fails.rat": "use my fail;\nsay('so far so good'); fail()\n",
      [AWKWARD_NAME]: "say('Hello,', input('Name? '));\n6 * 7\n",
      "my/fail.rat": "function ();\nmust(0, 'it went wrong')\n",
      "my/area.rat": "function (width, height, unused);\nwidth * height;\nwidth + 1\n",
      "my/half.rat": "function (whole);\nwhole / 2\n",
      "my/twice.rat": "# @example twice(4) => 8\nfunction (x);\n2 * x\n",
      "my/twice.ratu": "--par 1\n2\n--par 1/3\n3/4\n",
      "sums.rati": '--cmd "1/2 + 1/3"\n5/6\n',
    });
    workbench.linkServer();
  },
);

code.test("a diagnostic and its quick fix", async () => {
  await code.open("fix.rat");
  const squiggle = code.editor.locator(".squiggly-error");
  await squiggle.waitFor();
  await code.hover(squiggle, "unknown-name");
  await code.screenshot("a-diagnostic");
  await code.press("Escape");
  await code.editor.getByText("abs", { exact: true }).click();
  await code.press("Control+.");
  await code.page.locator(".action-widget .focused", { hasText: "use sys abs" }).waitFor();
  await code.screenshot("a-quick-fix");
  await code.press("Enter");
  await eventually(async () => assert.equal((await code.lines())[0], "use sys abs;"));
  await squiggle.waitFor({ state: "detached" });
});

code.test("a hover", async () => {
  await code.open("jump.rat", 2);
  const hover = await code.hover(code.editor.getByText("modulo").last(), "The remainder of");
  assert.match(await hover.innerText(), /modulo\(r/);
});

code.test("accepting a function's completion opens signature help", async () => {
  await code.open("call.rat");
  await code.page
    .locator(".statusbar-item", { hasText: "ratls" })
    .locator(".codicon-check")
    .waitFor();
  await code.page.keyboard.type("pow_mo");
  await code.page.locator(".suggest-widget .focused", { hasText: "pow_mod" }).waitFor();
  await code.press("Enter");
  await code.page.locator(".parameter-hints-widget.visible", { hasText: "pow_mod(" }).waitFor();
});

code.test("Format Document says why it leaves a file with a syntax error", async () => {
  await code.open("broken.rat");
  await code.editor.locator(".squiggly-error").first().waitFor();
  await code.command("Format Document");
  await code.notification(/broken.rat was not formatted.*line 2/).waitFor();
  await code.command("Notifications: Clear All Notifications");
});

code.test("a jump into the bundled library, which is read-only", async () => {
  await code.open("jump.rat", 2);
  await code.press("F12");
  await code.showing("modulo.rat");
  assert.ok((await code.lines()).includes("# @native"));
  await code.refusesEdits();
  // What was typed before the refusal cannot be saved, which would stop Run File.
  await code.command("File: Revert File");
});

code.test("sticky scroll pins a long definition, and not the first use", async () => {
  await code.open("tall.rat", 80);
  const pinned = code.editor.locator(".sticky-line-content");
  await eventually(async () => {
    assert.deepEqual((await pinned.allInnerTexts()).map(spaced), ["let table = list["]);
  });
});

code.test("snippets, brackets, indentation and comments", async () => {
  await code.open("empty.rat");
  await code.command("Snippets: Insert Snippet");
  await code.page.locator(".quick-input-list").getByText("ifelse").click();
  await code.editor.getByText("condition").waitFor();
  await code.press("1", "Tab", "Escape", "(", "Enter", "2", "Control+/");
  const expected = ["if 1 {", "    (", "        # 2", "    )", "} else {"];
  await eventually(async () => assert.deepEqual((await code.lines()).slice(0, 5), expected));
});

code.test("a result follows its code and goes when that is edited", async () => {
  const text = "'é😀  \"\\' = list[233, 128512, 32, 32, 34, 92]";
  await code.open("run.rat", 2);
  await code.press("ArrowRight", ...Array<string>(7).fill("Shift+ArrowRight"), "Shift+Enter");
  await code.showsResults("2: 7/12 ≈ 0.58333");
  await code.open("run.rat", 3);
  await code.press("Shift+Enter");
  await code.showsResults("2: 7/12 ≈ 0.58333", `3: ${text}`);
  await code.press("Control+Home", "Enter");
  await code.showsResults("3: 7/12 ≈ 0.58333", `4: ${text}`);
  await code.open("run.rat", 3);
  await code.press("ArrowRight", "ArrowRight", "b");
  await code.showsResults(`4: ${text}`);
  await code.command("rat: Clear Results");
  await code.showsResults();
});

code.test("a long result is whole on hover, copied and inserted", async () => {
  const value = String(10n ** 150n + 7n);
  await code.open("long.rat");
  await code.press("Shift+Enter");
  await code.showsResults(`1: ${value.slice(0, 20)}…${value.slice(-20)} (151 digits)`);
  const hover = await code.hover(code.lastResult, value.slice(0, 40));
  assert.ok((await hover.innerText()).replaceAll("\n", "").includes(value));
  await code.screenshot("a-result-on-hover");
  await code.command("rat: Copy Result");
  await eventually(async () => {
    assert.equal(await code.page.evaluate(() => navigator.clipboard.readText()), value);
  });
  await code.command("rat: Insert Result as Comment");
  await eventually(async () => assert.ok((await code.lines())[0]?.endsWith(` # => ${value}`)));
});

code.test("output goes to a channel, and an error links to its place", async () => {
  await code.open("fails.rat", 2);
  await code.press("Shift+End", "Shift+Enter");
  await code.showsResults("2: it went wrong");
  await code.panelShows(".view-lines", /so far so good/);
  const hover = await code.hover(code.lastResult, "my/fail.rat:2");
  await code.screenshot("an-error");
  await hover.getByText("my/fail.rat:2").click();
  await code.showing("fail.rat");
  await code.status("Ln 2, Col 1").waitFor();
  await code.command("View: Toggle Panel Visibility");
});

code.test("missing parameters are asked for and remembered", async () => {
  await code.open("my/area.rat", 2);
  await code.press("Shift+Enter");
  await code.answer("width", "6");
  await code.answer("height", "3+4");
  const area = "2: 42  (height = 3+4, width = 6)";
  await code.showsResults(area);
  await code.open("my/area.rat", 3);
  await code.press("Shift+Enter");
  await code.showsResults(area, "3: 7  (width = 6)");
  await code.command("rat: Run Selection with New Parameters");
  await code.answer("width", "1/2", "6");
  await code.showsResults(area, "3: 3/2 = 1.5  (width = 1/2)");
});

code.test("Run Selection is in the context menu", async () => {
  await code.open("jump.rat", 2);
  await code.press("Shift+F10");
  await code.page.getByRole("menuitem", { name: "Run Selection" }).hover();
  await code.press("Enter");
  await code.showsResults("2: 1");
});

code.test("a code lens shows its result inline", async () => {
  await code.open("my/twice.rat");
  await code.lens("Run example").click();
  await code.showsResults("1: Example passed: 8");
});

code.test("Run File reads the keyboard, and a file's name stays text", async () => {
  await code.open(AWKWARD_NAME);
  await code.command("rat: Run File in Terminal");
  await code.panelShows(".xterm-rows", /Name\?/);
  await code.page.keyboard.type("you\n");
  await code.panelShows(".xterm-rows", /Hello, you\s+42/);
});

code.test("Run File during a run of the file starts it afresh", async () => {
  await code.open("waits.rat");
  await code.command("rat: Run File in Terminal");
  await code.panelShows(".xterm-rows", /First\?/);
  code.write({ "waits.rat": "say('Got', input('Second? '))\n" });
  await code.open("waits.rat");
  await code.command("rat: Run File in Terminal");
  await code.panelShows(".xterm-rows", /Second\?/);
  await code.page.keyboard.type("it\n");
  await code.panelShows(".xterm-rows", /Got it/);
});

code.test("Run File gives a function its example's arguments, or asks for them", async () => {
  await code.open("my/twice.rat");
  await code.command("rat: Run File in Terminal");
  await code.panelShows(".xterm-rows", /^\s*8\s/);
  await code.open("my/half.rat");
  await code.command("rat: Run File in Terminal");
  await code.answer("whole", "-1 - 2");
  await code.panelShows(".xterm-rows", /^\s*-3\/2\s/);
});

code.test("Run File shows the file that it could not save", async () => {
  await code.configure({ "files.autoSave": "off" });
  await code.open("my/half.rat");
  await code.page.keyboard.insertText("# Mine.\n");
  await code.page.locator(".tab.dirty", { hasText: "half.rat" }).waitFor();
  code.write({ "my/half.rat": "# Another program's.\nfunction (whole);\nwhole / 2\n" });
  await code.open("my/twice.rat");
  await code.command("rat: Run File in Terminal");
  await code.notification("Nothing was run, because this file could not be saved.").waitFor();
  await code.showing("half.rat");
  await code.command("File: Revert File");
  await code.command("Notifications: Clear All Notifications");
  await code.configure({});
});

code.test("the REPL opens in the project", async () => {
  await code.open("my/twice.rat");
  await code.command("rat: Open REPL");
  await code.panelShows(".xterm-rows", /rat>/);
  await code.page.keyboard.type("use my twice; twice(1/3)\n");
  await code.panelShows(".xterm-rows", /2\/3/);
});

code.test("the Test Explorer shows expected against actual", async () => {
  const item = (label: RegExp) => code.page.locator(".test-explorer").getByLabel(label).first();
  await code.open("my/twice.ratu");
  await code.command("Testing: Focus on Test Explorer View");
  await item(/^sums.rati/).waitFor();
  await code.command("Test: Run All Tests");
  await item(/^sums.rati \(Passed\)/).waitFor();
  await item(/^my\/twice.rat \(Passed\)/).waitFor();
  await item(/^my\/twice.ratu \(Failed\)/).waitFor();
  await code.open("my/twice.ratu");
  await code.panelShows(".xterm-rows", /failed my\/twice.ratu:3: twice\(1\/3\)/);
  await code.command("View: Toggle Panel Visibility");
  await code.editor.locator(".test-error-content-widget").getByText("2/3 != 3/4").click();
  const peek = code.page.locator(".test-output-peek");
  await peek.locator(".original .view-line", { hasText: "3/4" }).first().waitFor();
  await peek.locator(".modified .view-line", { hasText: "2/3" }).first().waitFor();
  await code.screenshot("a-failing-test");

  code.write({ "my/twice.ratu": "--par 1/3\n2/3\n", "new.rati": "--cmd 1\n1\n" });
  await item(/^new.rati/).waitFor();
  await code.command("Test: Rerun Failed Tests");
  await item(/^twice\(1\/3\) \(Passed\)/).waitFor();
});
