// Refactorings, the rename that follows one, and undoing both.

import assert from "node:assert/strict";
import fs from "node:fs";
import { eventually, Workbench } from "./workbench";

const MAIN = `use std range;

mutable total = 0;
each n in range(1, 4) {
    update total = total + 1 / n
};
total * 12
`;

const code = new Workbench({ "security.workspace.trust.enabled": false }, (workbench) => {
  workbench.write({ "main.rat": MAIN, "usr/half.rat": "function (whole);\n\nwhole / 2\n" });
  workbench.linkServer();
});

const read = (name: string) => fs.readFileSync(`${code.folder}/${name}`, "utf8");

/** Waits until these are the files in `my/`. */
async function hasFunctions(...names: string[]): Promise<void> {
  const folder = `${code.folder}/my`;
  await eventually(() =>
    assert.deepEqual(fs.existsSync(folder) ? fs.readdirSync(folder) : [], names),
  );
}

async function refactor(title: string | RegExp): Promise<void> {
  await code.command("Refactor...");
  await code.page.locator(".action-widget").getByText(title).hover({ force: true });
  await code.screenshot("refactor-menu");
  await code.press("Enter");
}

code.test("a function is extracted, named and run, and all is undone", async () => {
  await code.open("main.rat", 3);
  await code.lens("Run file").waitFor();
  await code.press(...Array<string>(4).fill("Shift+ArrowDown"));
  await refactor("Extract a function");
  const input = code.page.locator(".rename-box input:focus");
  await eventually(async () => assert.equal(await input.inputValue(), "compute_total"));
  await code.screenshot("refactor-naming");
  await input.fill("harmonic");
  await code.press("Enter");
  await hasFunctions("harmonic.rat");
  await eventually(() => {
    assert.equal(read("main.rat"), "use my harmonic;\n\nlet total = harmonic();\ntotal * 12\n");
    assert.match(read("my/harmonic.rat"), /^# @type \(\) -> Rat\nfunction \(\);\nuse std range;/);
  });
  await code.open("main.rat");
  await code.lens("Run file").click();
  await code.showsResults("4: 25");
  await code.screenshot("refactor-run");
  await code.open("main.rat");
  await code.press("Control+z");
  await hasFunctions("compute_total.rat");
  await code.open("main.rat");
  await code.press("Control+z");
  await hasFunctions();
  await eventually(() => assert.equal(read("main.rat"), MAIN));
});

code.test("a result is kept as an example", async () => {
  await code.open("usr/half.rat", 3);
  await code.lens("Run file").click();
  await code.answer("whole", "3");
  await code.showsResults("3: 3/2 = 1.5  (whole = 3)");
  await refactor(/Keep .* as an example/);
  await eventually(async () => assert.equal((await code.lines())[0], "# @example half(3) => 3/2"));
});
