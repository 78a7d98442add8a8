// The site that `ratls doc` makes, opened in Chromium from `file://`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { BIN, findChromium, PATIENCE_MILLISECONDS } from "./workbench";

const HOSTILE = `<script>alert(1)</script><img src=x onerror=alert(2)></title>"'`;
const PHONE = { viewport: { width: 360, height: 720 }, isMobile: true, hasTouch: true };
const FILES = {
  "shop/README.md": `# Exact sums

Small programs with **no rounding errors**. Start with \`leibniz\`, or read about
[Euclid's algorithm](my/euclid.rat).

\`\`\`rat
use my leibniz;
leibniz(3)  # 52/15
\`\`\`
`,
  "shop/rat.toml": '[dependencies]\n"money #1" = { path = "../money" }\n',
  "shop/my/hostile.rat": `# ${HOSTILE}
#
# [click](javascript:alert(3)) ![picture](https://example.org/x.png) ${"long".repeat(60)}
# @example hostile('<b>') => '${"</pre>".repeat(30)}'
'<script>alert(4)</script>'
`,
  "shop/my/total.rat": `# What an order costs: each price after \`discount\`, and then the \`fee\`.
#
# The result is exact. To show it, use \`as_decimal\`.
#
# @type (List[list[Rat, Text]], (Rat) -> Rat) -> Rat
# @example total(list[list[200, 'tea']], eval) => 203
# @example total(list[list[1/3, 'jam']], eval) => 0.338 within 1e-3
# @property total(list[], discount) == 0
function (order, discount);
use usr fee;

mutable cost = 0;
each item in order {
    update cost = cost + discount(element(item, 1))
};
cost + fee(cost)
`,
  "money/my/fee.rat": "# The fee on a payment.\nfunction (amount);\n\namount * 3/200\n",
};

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rat-site é#-"));
const site = `${pathToFileURL(path.join(folder, "shop/build/doc")).href}/`;
let browser: Browser;

before(async () => {
  fs.cpSync("../../examples", path.join(folder, "shop"), { recursive: true });
  for (const [name, text] of Object.entries(FILES)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  execFileSync(`${BIN}/ratls`, ["doc"], { cwd: path.join(folder, "shop"), stdio: "pipe" });
  browser = await chromium.launch({ executablePath: findChromium() });
});

after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

/** A test in a new window. It fails on a script's error, a dialog, or a load from elsewhere. */
function visit(name: string, options: BrowserContextOptions, body: (page: Page) => Promise<void>) {
  test(name, async () => {
    const viewport = { width: 1200, height: 900 };
    const context = await browser.newContext({ viewport, offline: true, ...options });
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    const page = await context.newPage();
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => (faults.push(dialog.message()), void dialog.dismiss()));
    page.on("request", (request) => request.url().startsWith(site) || faults.push(request.url()));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    try {
      await page.goto(`${site}index.html`);
      await body(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

const screenshot = (page: Page, name: string) =>
  page.screenshot({ path: `screenshots/site-${name}.png` });
const arrives = (page: Page, address: string) =>
  page.waitForURL((url) => url.href === site + address);
const results = (page: Page) => page.getByRole("option").locator("b").allInnerTexts();
const isTooWide = (page: Page) =>
  page.evaluate(() => document.documentElement.scrollWidth > screen.width);

/** How bright the page's background is, from 0 to 255. */
async function brightness(page: Page): Promise<number> {
  const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  return Number(/\d+/.exec(colour)?.[0]);
}

visit("the search works from the keyboard", {}, async (page) => {
  await screenshot(page, "front");
  await page.keyboard.type("/_factorial");
  assert.deepEqual(await results(page), ["lazy_factorial", "show_factorial"]);
  await page.keyboard.press("ArrowDown");
  await screenshot(page, "search");
  await page.keyboard.press("Enter");
  await arrives(page, "my/show_factorial.html");

  await page.keyboard.type("sno such thing zzz");
  await page.getByText("No function matches").waitFor();
  await page.keyboard.press("Enter");
  await page.keyboard.press("Escape");
  assert.equal(await page.getByRole("status").isVisible(), false);

  await page.keyboard.press("Control+k");
  await page.keyboard.type("PAYMENT");
  await page.keyboard.press("Enter");
  await arrives(page, "deps/money%20%231/my/fee.html");
  await page.keyboard.type("/fee");
  assert.deepEqual((await results(page)).slice(0, 2), ["fee", "total"]);
  await page.getByRole("option").nth(1).click();
  await arrives(page, "my/total.html");
});

visit("the keyboard can skip the sidebar and follow a link", {}, async (page) => {
  for (const key of ["Tab", "Enter", "Tab", "Enter"]) await page.keyboard.press(key);
  await arrives(page, "my/leibniz.html");
});

visit("names in the source lead to what they stand for", {}, async (page) => {
  await page.getByRole("navigation").getByText("total").click();
  await arrives(page, "my/total.html");
  assert.equal(await page.locator("nav [aria-current]").innerText(), "total");
  await screenshot(page, "function");
  await page.locator(".source a", { hasText: "cost" }).last().click();
  assert.match(await page.locator(".line:target").innerText(), /^mutable cost = 0;/);
  await page.locator(".source a", { hasText: "fee" }).last().click();
  await page.locator(".users").getByText("my/total").click();
  await arrives(page, "my/total.html");
});

visit("every link leads somewhere, and every page fits a phone", PHONE, async (page) => {
  const anchors = new Map([[`${site}index.html`, new Set<string>()]]);
  const ids = new Map<string, string[]>();
  for (const address of anchors.keys()) {
    await page.goto(address);
    assert.equal(await isTooWide(page), false, address);
    ids.set(address, await page.$$eval("[id]", (all) => all.map((each) => each.id)));
    for (const link of await page.$$eval("a", (all) => all.map((each) => each.href))) {
      const [target = "", anchor] = link.split("#");
      if (!target.startsWith("file:")) continue;
      if (!anchors.has(target)) anchors.set(target, new Set());
      if (anchor) anchors.get(target)?.add(anchor);
    }
  }
  for (const [address, wanted] of anchors) {
    for (const anchor of wanted) assert.ok(ids.get(address)?.includes(anchor), anchor);
  }
  const files = fs.readdirSync(new URL(site), { recursive: true, encoding: "utf8" });
  assert.equal(anchors.size, files.filter((name) => name.endsWith(".html")).length);
});

visit("a phone has a menu and the search", { ...PHONE, colorScheme: "dark" }, async (page) => {
  await screenshot(page, "phone-front");
  assert.equal(await page.getByRole("navigation").isVisible(), false);
  await page.getByRole("button", { name: "Functions" }).tap();
  await screenshot(page, "phone-menu");
  await page.getByRole("navigation").getByText("total").tap();
  await arrives(page, "my/total.html");
  await screenshot(page, "phone-function");
  await page.getByRole("combobox").fill("eu");
  await screenshot(page, "phone-search");
  await page.getByRole("option").first().tap();
  await arrives(page, "my/euclid.html");
});

visit("the theme is the system's until one is chosen", { colorScheme: "dark" }, async (page) => {
  await page.goto(`${site}my/total.html`);
  assert.ok((await brightness(page)) < 50);
  await screenshot(page, "dark");
  await page.getByRole("button", { name: "Dark theme", pressed: true }).click();
  assert.ok((await brightness(page)) > 200);
  await page.getByRole("link", { name: "Overview" }).click();
  await arrives(page, "index.html");
  assert.ok((await brightness(page)) > 200);
});

visit("hostile text stays text", {}, async (page) => {
  await page.getByRole("definition").getByText(HOSTILE).waitFor();
  await page.goto(`${site}my/hostile.html`);
  await page.locator(".prose").getByText(HOSTILE).waitFor();
  await page.keyboard.type("/<img");
  await page.getByRole("option").getByText(HOSTILE).waitFor();
  assert.equal(await page.locator("img, body script, a[href^=javascript]").count(), 0);
  await screenshot(page, "hostile");
});

visit("the pages can be read with scripts off", { javaScriptEnabled: false }, async (page) => {
  assert.equal(await page.getByRole("combobox").isVisible(), false);
  await page.getByRole("link", { name: "total" }).click();
  await page.getByRole("heading", { name: "Properties" }).waitFor();
});
