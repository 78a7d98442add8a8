// The Test Explorer's items: one for each file, with its tests as children.

import * as vscode from "vscode";
import type { ListedTest, TestReport } from "../protocol";

/** Items that are still there keep their identity, and so their last result. */
export function updateTree(
  controller: vscode.TestController,
  report: TestReport<ListedTest>,
): void {
  const files = new Map<string, ListedTest[]>(report.errors.map(({ file }) => [file, []]));
  for (const test of report.tests) {
    const tests = files.get(test.file) ?? [];
    tests.push(test);
    files.set(test.file, tests);
  }
  const items = [...files].map(([file, tests]) => {
    const uri = vscode.Uri.file(file);
    const label = plain(vscode.workspace.asRelativePath(uri));
    const item = controller.items.get(file) ?? controller.createTestItem(file, label, uri);
    const errors = report.errors.filter((error) => error.file === file);
    item.error = errors.map(describeError).join("\n") || undefined;
    item.children.replace(testItems(controller, item, tests));
    return item;
  });
  controller.items.replace(items);
}

export function describeError({ line, message }: TestReport<unknown>["errors"][number]): string {
  return `Line ${line}: ${message}`;
}

export function itemsOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return Array.from(collection, ([, item]) => item);
}

/** Counted from 1, as `rat test` does. */
export function lineOf(test: vscode.TestItem): number {
  return (test.range?.start.line ?? 0) + 1;
}

function testItems(
  controller: vscode.TestController,
  file: vscode.TestItem,
  tests: ListedTest[],
): vscode.TestItem[] {
  const namesakes = new Map<string, number>();
  return tests.map(({ name, line }) => {
    const count = namesakes.get(name) ?? 0;
    namesakes.set(name, count + 1);
    const id = `${count} ${encodeURIComponent(name)}`;
    const item = file.children.get(id) ?? controller.createTestItem(id, plain(name), file.uri);
    item.range = new vscode.Range(line - 1, 0, line - 1, 0);
    return item;
  });
}

/** In a label, `$(name)` would be drawn as an icon. */
function plain(label: string): string {
  return label.replace(/\$\([\w~-]+\)/g, "\\$&");
}
