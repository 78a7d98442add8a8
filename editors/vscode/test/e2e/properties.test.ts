// A `@property` under its lens and in the Testing view.

import assert from "node:assert/strict";
import { eventually, Workbench } from "./workbench";

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "testing.automaticallyOpenTestResults": "neverOpen",
    "testing.automaticallyOpenPeekView": "failureAnywhere",
  },
  (workbench) => {
    workbench.write({
      "my/f.rat": "# @type (Int) -> Int\n# @property f(n) < 7\nfunction (n);\nn\n",
    });
    workbench.linkServer();
  },
);

code.test("the lens shows the counterexample", async () => {
  await code.open("my/f.rat");
  await code.lens("Run property").click();
  await code.showsResults("2: Property failed. Counterexample: n = 7↵It gives 0, not 1");
});

code.test("the Testing view shows it failed, and a button keeps the case", async () => {
  await code.command("Testing: Focus on Test Explorer View");
  const item = (state: string) =>
    code.page.locator(`.test-explorer [aria-label^="my/f.rat (${state})"]`).first();
  await item("Not yet run").waitFor();
  await code.command("Test: Run All Tests");
  await item("Failed").waitFor();
  await code.page.getByText("Keep as Example").first().click();
  await eventually(async () => {
    assert.ok((await code.lines()).includes("# @example let n = 7; f(n) < 7 => 1"));
  });
});
