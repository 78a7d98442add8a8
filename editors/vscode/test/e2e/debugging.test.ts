// The debugger, started in each of the ways that a user has.

import assert from "node:assert/strict";
import { eventually, spaced, Workbench } from "./workbench";

const HARMONIC = `# @example harmonic(4) => 25/12
function (n);
use std range;
mutable total = 0;
mutable term = 0;
each k in range(1, n) {
    update term = 1 / k;
    update total = total + term
};
total
`;

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "testing.automaticallyOpenTestResults": "neverOpen",
    "debug.toolBarLocation": "commandCenter",
  },
  (workbench) => {
    workbench.write({
      "rat.toml": "",
      "my/harmonic.rat": HARMONIC,
      "my/harmonic.ratu": "--par 2\n3/2\n--par 3\n2\n",
      "my/half.rat": "function (whole);\nsay('half of', as_text(whole));\nwhole / 2\n",
      "primes.rat": "let prime = 7;\nlet prime? = 1;\nsay('prime');\nprime?\n",
      "greet.rat": "say('Hello,', input('Name? '));\nmust(0, 'it went wrong')\n",
    });
    workbench.linkServer();
  },
);

const toolbar = (label: string) => code.page.getByRole("button", { name: new RegExp(`^${label}`) });

/** Waits until the Variables view shows these values. */
async function showsVariables(expected: Record<string, string>): Promise<void> {
  await eventually(async () => {
    const rows = code.page.locator(".debug-variables .expression");
    const texts = (await rows.allInnerTexts()).map((text) => spaced(text).replace(/\s+/g, " "));
    for (const [name, value] of Object.entries(expected)) {
      assert.ok(texts.includes(`${name} = ${value}`), `${name} is not ${value}: ${texts.join()}`);
    }
  });
}

/** Waits until the program is stopped on this line. */
async function stoppedAt(line: number): Promise<void> {
  const top = code.page.locator(".debug-call-stack .stack-frame .line-number").first();
  await eventually(async (briefly) => {
    assert.match(await top.innerText(briefly), new RegExp(`^${line}:`));
  });
}

const consoleShows = (pattern: RegExp) => code.panelShows(".repl .monaco-list-rows", pattern);

async function stop(): Promise<void> {
  await code.press("Shift+F5");
  await code.debuggingEnded();
}

code.test("F5 stops at a breakpoint, and steps both ways", async () => {
  await code.open("my/harmonic.rat", 8);
  await code.press("F9", "F5");
  await showsVariables({ n: "4", k: "1", total: "0" });
  await code.press("F5");
  await showsVariables({ k: "2", total: "1" });
  await code.press("F10");
  await showsVariables({ k: "3", total: "3/2 = 1.5" });
  await stoppedAt(7);
  await toolbar("Step Back").click();
  await showsVariables({ k: "2", total: "1" });
  await stoppedAt(8);
  await toolbar("Reverse").click();
  await showsVariables({ k: "1", total: "0" });
});

code.test("values are shown inline while it is stopped", async () => {
  for (const k of ["2", "3", "4"]) {
    await code.press("F5");
    await showsVariables({ k });
  }
  const total = "total = 11/6 ≈ 1.83333";
  await eventually(async () => {
    const lines = await code.lines();
    assert.match(lines[1] ?? "", /;\s*n = 4$/);
    assert.ok(lines[3]?.endsWith(total), lines[3]);
    assert.ok(lines[7]?.includes(total) && lines[7].includes("term = 1/4 = 0.25"), lines[7]);
    assert.equal(lines[9], "total");
  });
  await code.command("View: Hide Panel");
  await code.page.mouse.move(0, 0);
  await code.screenshot("debugging");
  await stop();
});

code.test("a hover evaluates a whole name, and nothing in Text", async () => {
  await code.open("primes.rat", 4);
  await code.press("F9", "F5");
  await showsVariables({ "prime?": "1" });
  const hover = code.page.locator(".debug-hover-widget").filter({ visible: true });
  const pointAt = async (line: number, text: string) => {
    const word = code.editor
      .locator(".view-line", { hasText: LINES[line] })
      .getByText(text)
      .first();
    const box = await word.boundingBox();
    assert.ok(box);
    await code.page.mouse.move(box.x + 20, box.y + box.height / 2, { steps: 2 });
  };
  const LINES = [/^let.prime.=/, /^let.prime\?/, /^say/];
  const shows = (line: number, value: string) =>
    eventually(async (briefly) => {
      await pointAt(line, "prime");
      assert.equal((await hover.locator(".value").first().innerText(briefly)).trim(), value);
    });
  await shows(1, "1");
  await shows(0, "7");
  await pointAt(2, "prime");
  await hover.waitFor({ state: "detached" });
  await stop();
});

code.test("an example and a test each have a Debug lens", async () => {
  const lenses = code.lens("Debug");
  await code.open("my/harmonic.rat");
  await lenses.first().click();
  await showsVariables({ n: "4", k: "1" });
  await stop();
  await code.open("my/harmonic.ratu");
  await lenses.nth(1).click();
  await showsVariables({ n: "3", k: "1" });
  await stop();
});

code.test("F5 in a test file debugs the test at the cursor", async () => {
  await code.open("my/harmonic.ratu", 2);
  await code.press("F5");
  await showsVariables({ n: "2", k: "1" });
  await stop();
});

code.test("the Test Explorer debugs a file's tests in turn, and gives their verdicts", async () => {
  await code.open("my/harmonic.ratu");
  await code.command("Test: Debug Tests in Current File");
  await showsVariables({ n: "2", k: "1" });
  await code.open("my/harmonic.rat", 8);
  await code.press("F9");
  await code.page
    .locator(".debug-breakpoints")
    .getByText("harmonic.rat")
    .waitFor({ state: "detached" });
  await code.press("F5");
  await code.debuggingEnded();
  await code.open("my/harmonic.ratu");
  await code.editor.locator(".codicon-testing-passed-icon").waitFor();
  await code.editor.locator(".test-error-content-widget", { hasText: "11/6" }).waitFor();
  await code.debuggingEnded();
});

code.test("F5 asks for the parameters that no example gives", async () => {
  await code.open("my/half.rat");
  await code.press("F5");
  await code.answer("whole", "1 + 2");
  await consoleShows(/half of 3\s+3\/2/);
  await code.debuggingEnded();
  await code.open("my/half.rat");
  await code.press("Control+F5");
  await code.answer("whole", "5", "1 + 2");
  await consoleShows(/half of 5\s+5\/2/);
  await code.debuggingEnded();
});

code.test("input is typed in the console, and an error stops the program", async () => {
  await code.open("greet.rat");
  await code.press("F5");
  await consoleShows(/Name\?/);
  await code.page.locator(".repl-input-wrapper .view-lines").click();
  await code.page.keyboard.insertText("you");
  await code.press("Enter");
  await consoleShows(/Hello, you/);
  await code.page.locator(".exception-widget", { hasText: "it went wrong" }).waitFor();
  await code.screenshot("stopped-on-an-error");
  await stop();
});

code.test("launch.json is checked, has snippets, and gives the arguments", async () => {
  const launch = { type: "rat", request: "launch", name: "Halve", program: "my/half.rat" };
  const write = (more: object) => {
    const configurations = [{ ...launch, ...more }];
    code.write({ ".vscode/launch.json": JSON.stringify({ configurations }, undefined, 2) });
  };
  write({ args: "7" });
  await code.open(".vscode/launch.json");
  const squiggle = code.editor.locator(".squiggly-warning");
  await code.hover(squiggle, 'Expected "array"');
  write({ args: ["3 + 4"] });
  await squiggle.waitFor({ state: "detached" });
  await code.press("F5");
  await consoleShows(/half of 7\s+7\/2/);
  await code.debuggingEnded();

  await code.open(".vscode/launch.json");
  await code.page.getByText("Add Configuration...").last().click();
  await code.page.locator(".suggest-widget.visible").waitFor();
  await code.page.keyboard.type("ratCur");
  await code.page.locator(".suggest-widget .focused", { hasText: "rat: Current file" }).waitFor();
  await code.press("Enter");
  await eventually(async () =>
    assert.match((await code.lines()).join(), /"program": "\$\{file\}"/),
  );
});
