// Run with Coverage, in VS Code's own views.

import assert from "node:assert/strict";
import { eventually, spaced, Workbench } from "./workbench";

const SIGN = `# @example sign_of(5) => 1
function (n);
if n < 0 {
    return -1
};
1
`;

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "testing.automaticallyOpenTestResults": "neverOpen",
  },
  (workbench) => {
    workbench.write({
      "rat.toml": "",
      "my/sign_of.rat": SIGN,
      "my/unused.rat": "function ();\n1\n",
    });
    workbench.linkServer();
  },
);

/** Waits until the Test Coverage view gives a file this percentage. */
async function showsPercent(file: string, percent: string): Promise<void> {
  const row = code.page.locator(".monaco-list-row:has(.test-coverage-bars)", { hasText: file });
  await eventually(async () => {
    assert.match(spaced(await row.last().innerText()), new RegExp(`\\s${percent}%`));
  });
}

code.test("statements and branches are counted, also in a file that no test loads", async () => {
  await code.command("Testing: Focus on Test Explorer View");
  await code.page.locator(".test-explorer").getByText("my/sign_of.rat").waitFor();
  await code.command("Test: Run All Tests with Coverage");
  // Three of four lines, that of `function` included, and one of two branches.
  await showsPercent("sign_of.rat", "66.67");
  await showsPercent("unused.rat", "0.00");
  await code.open("my/sign_of.rat");
  const missed = code.editor.locator(".coverage-deco-gutter.coverage-deco-miss");
  await eventually(async () => {
    assert.deepEqual(await missed.allInnerTexts(), ["3", "4"]);
  });
});

code.test("the counts of several processes add up", async () => {
  // More files than one process is given, with the only negative argument in the last.
  const names = Array.from({ length: 25 }, (_, index) => `sums${index}.rati`);
  code.write(Object.fromEntries(names.map((name) => [name, "--arg 1 + 1\n2\n"])));
  code.write({ "tail.rati": "--arg use my sign_of; sign_of(-5)\n-1\n" });
  await code.command("Test: Run All Tests with Coverage");
  await showsPercent("sign_of.rat", "100.00");
});
