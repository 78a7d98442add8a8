// The package for this system, on a machine with no Python, whose user's settings would break one.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { eventually, noting, Workbench } from "../e2e/workbench";

const TRAP = "raise SystemExit('a file of the user was imported')\n";

const code = new Workbench(
  {
    "security.workspace.trust.enabled": false,
    "testing.automaticallyOpenTestResults": "neverOpen",
  },
  (workbench) => {
    workbench.vsix = `rat-${process.platform}-${process.arch}.vsix`;
    // A shell would write its history as it ends, into a folder that is being removed.
    workbench.env = { PYTHONPATH: workbench.folder, PYTHONHOME: workbench.folder, HISTFILE: "" };
    workbench.write({
      "wrong.rat": "use sys modulo;\nmodulo(oops, 2)\n",
      "sum.rat": "1/3 + 1/4\n",
      "my/twice.rat": "# @example twice(4) => 8\nfunction (x);\nlet sum = x + x;\nsum\n",
      "gmpy2.py": TRAP,
      "pickle.py": TRAP,
      "sitecustomize.py": TRAP,
    });
  },
);

const terminalShows = (pattern: RegExp) => code.panelShows(".xterm-rows", pattern);

/** Types a line into a new terminal, once its shell has shown a prompt. */
async function inNewTerminal(line: string): Promise<void> {
  await code.command("Terminal: Kill All Terminals");
  await code.page.locator(".xterm-rows").waitFor({ state: "detached" });
  await code.command("Terminal: Create New Terminal");
  await terminalShows(/[$#%>]/);
  await code.page.locator(".part.panel .xterm").filter({ visible: true }).click();
  await code.page.keyboard.type(`${line}\n`);
}

code.test("a diagnostic is shown, with nothing installed", async () => {
  await code.open("wrong.rat");
  await code.editor.locator(".squiggly-error").waitFor();
  assert.ok(!fs.existsSync(path.join(code.home, "data/User/globalStorage/ratls.rat")));
});

code.test("a selection runs", async () => {
  await code.open("sum.rat");
  await code.press("Shift+Enter");
  await eventually(async () => {
    const shown = await code.lastResult.evaluate((it) => getComputedStyle(it, "::after").content);
    assert.match(shown, /7\/12/);
  });
});

code.test("a test passes", async () => {
  const item = (label: RegExp) => code.page.locator(".test-explorer").getByLabel(label).first();
  await code.command("Testing: Focus on Test Explorer View");
  await item(/^my\/twice.rat/).waitFor();
  await code.command("Test: Run All Tests");
  await item(/^my\/twice.rat \(Passed\)/).waitFor();
});

code.test("the debugger stops at a breakpoint", async () => {
  await code.open("my/twice.rat", 4);
  await code.press("F9", "F5");
  await code.page.locator(".debug-variables .expression", { hasText: /sum\s*=\s*8/ }).waitFor();
  await code.press("Shift+F5");
  await code.debuggingEnded();
});

code.test("Run File and the REPL work", async () => {
  await code.open("sum.rat");
  await code.command("rat: Run File in Terminal");
  await terminalShows(/7\/12/);
  await code.command("rat: Open REPL");
  await terminalShows(/rat>/);
  await code.page.keyboard.type("use my twice; twice(1/3)\n");
  await terminalShows(/2\/3/);
});

code.test("rat and ratls work in the terminal", async () => {
  await inNewTerminal('rat "1/5 + 1/7" && ratls --version');
  await terminalShows(/12\/35.*ratls \d/s);
});

code.test("the bundled library is read-only", async () => {
  await code.open("wrong.rat", 2);
  await code.press("F12");
  await code.showing("modulo.rat");
  await code.refusesEdits();
});

code.test("the user's own ratls wins, and the terminal loses the bundled one", async () => {
  const own = noting("ratls", "started").replace("exec", "unset PYTHONPATH PYTHONHOME; exec");
  code.write({ "../.local/bin/ratls": own }, 0o755);
  await code.command("rat: Restart Server");
  await eventually(() => assert.ok(fs.existsSync(path.join(code.home, "started"))));
  await inNewTerminal("command -v rat || echo $((6 * 7)) missing");
  await terminalShows(/42 missing/);
});
