// VS Code's window in Chromium, and the things that a user does in it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { chromium, type Locator, type Page } from "playwright-core";
import { startCodeServer } from "./code-server";

/** How long to wait for anything. Only a failing test waits this long. */
export const PATIENCE_MILLISECONDS = 1000 * Number(process.env.RAT_PATIENCE_SECONDS ?? 180);

/** The folder that has `rat` and `ratls`. */
export const BIN = path.resolve(process.env.RAT_BIN ?? "../../.venv/bin");

/** A stand-in for one of the real commands, which leaves a note in HOME that it was started. */
export function noting(command: string, note: string): string {
  return `#!/bin/sh\n: >"$HOME/${note}"\nexec '${BIN}/${command}' "$@"\n`;
}

/** Repeats `attempt` until it no longer throws. Each is given longer to wait than the last. */
export async function eventually(
  attempt: (briefly: { timeout: number }) => unknown,
): Promise<void> {
  const start = Date.now();
  for (;;) {
    try {
      await attempt({ timeout: 3000 + Date.now() - start });
      return;
    } catch (error) {
      if (Date.now() - start > PATIENCE_MILLISECONDS) throw error;
      await pause(100);
    }
  }
}

/** One VS Code window on a folder of its own, shared by a file's tests. */
export class Workbench {
  page!: Page;
  readonly home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rat-")));
  readonly folder = path.join(this.home, "séries 1");
  /** `prepare` may change these two. */
  vsix = "rat.vsix";
  env: Record<string, string> = {};

  /** The window opens before the file's first test, and closes after its last. */
  constructor(settings: object, prepare: (workbench: Workbench) => void) {
    const endings: (() => unknown)[] = [
      () => fs.rmSync(this.home, { recursive: true, maxRetries: 10 }),
    ];
    before(async () => {
      prepare(this);
      const server = await startCodeServer(this, settings);
      endings.unshift(() => server.stop());
      const browser = await chromium.launch({
        executablePath: findChromium(),
        args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
      });
      endings.unshift(() => browser.close());
      const context = await browser.newContext({
        viewport: { width: 1000, height: 620 },
        permissions: ["clipboard-read", "clipboard-write"],
        serviceWorkers: "block",
      });
      context.setDefaultTimeout(PATIENCE_MILLISECONDS);
      await context.route(
        (url) => url.hostname !== "127.0.0.1",
        (route) => route.abort(),
      );
      this.page = await context.newPage();
      await this.page.goto(`${server.url}/?folder=${encodeURIComponent(this.folder)}`);
      await this.page.locator(".explorer-item").first().waitFor();
    });
    after(async () => {
      for (const end of endings) await end();
    });
  }

  /** A test that leaves a picture of how it ended in `screenshots/`. */
  test(name: string, body: () => Promise<void>): void {
    test(name, async () => {
      try {
        await body();
      } finally {
        await this.screenshot(name.replace(/\W+/g, "-"));
        await this.press("Escape", "Escape");
      }
    });
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: `screenshots/${name}.png`, caret: "initial" });
  }

  write(files: Record<string, string>, mode = 0o644): void {
    for (const [name, text] of Object.entries(files)) {
      const file = path.join(this.folder, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, text, { mode });
    }
  }

  /** Replaces the workspace's settings, and waits until VS Code has read them. */
  async configure(settings: object): Promise<void> {
    // The window's title is a setting too, and one whose arrival can be seen.
    const title = randomUUID();
    this.write({ ".vscode/settings.json": JSON.stringify({ ...settings, "window.title": title }) });
    await eventually(async () => assert.equal(await this.page.title(), title));
  }

  /** Gives the workspace a `.venv` with the server under test. */
  linkServer(): void {
    fs.mkdirSync(path.join(this.folder, ".venv"));
    fs.symlinkSync(BIN, path.join(this.folder, ".venv/bin"));
  }

  /** Waits until the part of the bottom panel that `selector` finds shows `pattern`. */
  async panelShows(selector: string, pattern: RegExp): Promise<void> {
    await eventually(async () => {
      const panel = this.page.locator(`.part.panel ${selector}`).filter({ visible: true });
      assert.match(spaced(await panel.innerText()), pattern);
    });
  }

  /** Waits until no debug session is left, which is when its Stop button goes. */
  async debuggingEnded(): Promise<void> {
    await this.page.getByRole("button", { name: /^Stop/ }).waitFor({ state: "hidden" });
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Runs a command from the Command Palette. */
  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  /** Opens a file of the workspace with the cursor at the start of `line`. */
  async open(name: string, line = 1): Promise<void> {
    await this.pick(`${path.join(this.folder, name)}:${line}`, path.basename(name));
    await this.showing(path.basename(name));
    await this.status(`Ln ${line}, Col 1`).waitFor();
  }

  /** Waits until the file is in the editor that has the focus. */
  async showing(name: string): Promise<void> {
    await eventually(async () => {
      const uri = await this.editor.and(this.page.locator(".focused")).getAttribute("data-uri");
      assert.equal(path.basename(decodeURIComponent(uri ?? "")), name);
    });
  }

  /** Types until the editor says that it is read-only. Nothing typed before that is saved. */
  async refusesEdits(): Promise<void> {
    const message = this.page.locator(".monaco-editor-overlaymessage", { hasText: "read-only" });
    await eventually(async (briefly) => {
      await this.press("x");
      await message.waitFor(briefly);
    });
  }

  get editor(): Locator {
    return this.page.locator(".editor-instance > .monaco-editor");
  }

  /** The last inline result in the page. */
  get lastResult(): Locator {
    return this.editor.locator('.view-line [class*="TextEditorDecorationType"]').last();
  }

  get input(): Locator {
    return this.page.locator(".quick-input-box input");
  }

  /** The code lenses with this title that work. Those that VS Code recalls are not yet links. */
  lens(title: string): Locator {
    return this.editor.locator(".codelens-decoration a").getByText(title, { exact: true });
  }

  status(text: string): Locator {
    return this.page.locator(".statusbar-item", { hasText: text });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-list-item", { hasText: text });
  }

  /** The editor's lines, from the top. */
  async lines(): Promise<string[]> {
    return (await this.rows()).map((row) => row.code);
  }

  /** Waits until these are the inline results, each after the number of its line. */
  async showsResults(...expected: string[]): Promise<void> {
    await eventually(async () => {
      const found = (await this.rows()).flatMap((row, index) =>
        row.after ? [`${index + 1}: ${row.after}`] : [],
      );
      assert.deepEqual(found, expected);
    });
  }

  /** Gives a parameter its value, in place of the one that is `offered`. */
  async answer(name: string, expression: string, offered = ""): Promise<void> {
    await this.page.getByText(`Value of ${name}`, { exact: true }).waitFor();
    assert.equal(await this.input.inputValue(), offered);
    await this.input.fill(expression);
    await this.press("Enter");
  }

  /** Rests the mouse on `target` until a hover shows `text`. */
  async hover(target: Locator, text: string): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover", { hasText: text }).filter({ visible: true });
    await eventually(async (briefly) => {
      const box = await target.boundingBox(briefly);
      assert.ok(box);
      const [x, y] = [box.x + Math.min(box.width / 2, 40), box.y + box.height / 2];
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move(x - 1, y);
      await this.page.mouse.move(x, y);
      await hover.waitFor(briefly);
    });
    return hover;
  }

  private async pick(typed: string, label: string): Promise<void> {
    await eventually(async (briefly) => {
      // A palette that stays open does not learn of commands that have appeared since.
      if (await this.input.isVisible()) await this.press("Escape");
      await this.press("F1");
      await this.input.fill(typed, briefly);
      const chosen = this.page.locator(".quick-input-list .monaco-list-row.focused .label-name");
      await chosen.getByText(label, { exact: true }).first().waitFor(briefly);
    });
    await this.press("Enter");
  }

  private async rows(): Promise<{ code: string; after: string }[]> {
    const rows = await this.editor.locator(".view-lines > .view-line").evaluateAll((lines) =>
      lines.map((line) => ({
        top: line.getBoundingClientRect().top,
        code: line.textContent,
        // A decoration's text is CSS content.
        contents: Array.from(
          line.querySelectorAll("span"),
          (span) => getComputedStyle(span, "::after").content,
        ),
      })),
    );
    return rows
      .sort((a, b) => a.top - b.top)
      .map(({ code, contents }) => ({
        code: spaced(code),
        after: contents
          .filter((content) => content.startsWith('"'))
          .map((content) => spaced(JSON.parse(content) as string))
          .join("")
          .trim(),
      }));
  }
}

/** The text with its no-break spaces, which VS Code draws with, as ordinary ones. */
export function spaced(text: string): string {
  return text.replaceAll("\u00a0", " ");
}

export function findChromium(): string {
  const script = 'command -v "${CHROMIUM:-chromium}"';
  const found = spawnSync("sh", ["-c", script], { encoding: "utf8" }).stdout.trim();
  assert.ok(found, "Chromium is missing: install it, or set CHROMIUM to its path.");
  return found;
}
