// No result of older code is shown as current, and live values keep up with the parameters.

import assert from "node:assert/strict";
import { eventually, Workbench } from "./workbench";

const code = new Workbench({ "security.workspace.trust.enabled": false }, (workbench) => {
  workbench.write({
    "my/tri.rat": "# @example tri(3) => 7\nfunction (n);\nn * (n + 1) / 2\n",
    "my/seven.rat": "function ();\n7\n",
    "sum.rat": "use my seven;\nlet b = seven() + 1;\nb + 1\n",
    "grows.rat": "1 + 1\n",
  });
  workbench.linkServer();
});

const reads = (line: number, pattern: RegExp) =>
  eventually(async () => assert.match((await code.lines())[line - 1] ?? "", pattern));

/** Waits until the last result is drawn in this colour of the theme. */
const isDrawnIn = (colour: string) =>
  eventually(async (briefly) => {
    const [shown, wanted] = await code.lastResult.evaluate(
      (result, name) => {
        const probe = result.appendChild(document.createElement("span"));
        probe.style.color = `var(--vscode-${name})`;
        const colours = [getComputedStyle(result, "::after").color, getComputedStyle(probe).color];
        probe.remove();
        return colours;
      },
      colour,
      briefly,
    );
    assert.equal(shown, wanted);
  });

async function runSum(expected: string): Promise<void> {
  await code.open("sum.rat", 3);
  await code.press("Shift+Enter");
  await code.showsResults(`3: ${expected}`);
  await isDrawnIn("rat-resultForeground");
}

async function addToB(digit: string): Promise<void> {
  await code.open("sum.rat", 2);
  await code.press("End", "ArrowLeft", "Backspace", digit, "Escape");
}

code.test("a failed example's verdict goes when the example is corrected", async () => {
  await code.open("my/tri.rat");
  await code.lens("Run example").click();
  await code.showsResults("1: Example failed: expected 7, but got 6");
  await code.open("my/tri.rat");
  await code.press("End", "Backspace", "6");
  await code.showsResults();
});

code.test("an old result is dimmed, after an edit here or of a function", async () => {
  await runSum("9");
  await addToB("2");
  await isDrawnIn("disabledForeground");
  await code.hover(code.lastResult, "The code has changed since this ran.");
  await runSum("10");
  code.write({ "my/seven.rat": "function ();\n70\n" });
  await isDrawnIn("disabledForeground");
  await code.showsResults("3: 10");
});

code.test("an old result gives way to the live value", async () => {
  await code.command("rat: Show Live Values");
  await code.showsResults();
  await reads(3, /^b \+ 1\s*73$/);
  await runSum("73");
  await reads(3, /^b \+ 1$/);
  await addToB("3");
  await code.showsResults();
  await reads(3, /^b \+ 1\s*74$/);
});

code.test(
  "live values ask for a new parameter, and take the answer for Run Selection",
  async () => {
    const retype = async (text: string) => {
      await code.open("grows.rat");
      await code.press("Control+a");
      await code.page.keyboard.insertText(text);
    };
    await code.open("grows.rat");
    await code.command("rat: Show Live Values");
    await reads(1, /^1 \+ 1\s*2$/);
    await retype("function (x, y);\nx * y");
    const question = code.notification("Live values need a value for x, y.");
    await question.getByRole("button", { name: "Enter Values" }).click();
    await code.answer("x", "6");
    await code.answer("y", "7");
    await reads(2, /42$/);

    await retype("function (x, z);\nx + z;\nz;");
    await reads(1, /needs z$/);
    await code.open("grows.rat", 3);
    await code.press("Shift+Enter");
    await code.answer("z", "10");
    await reads(2, /16$/);
    await code.command("rat: Run Selection with New Parameters");
    await code.answer("z", "20", "10");
    await reads(2, /26$/);
  },
);
