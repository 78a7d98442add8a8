// The Test Explorer's items: one for each file, whose children are its tests and its problems.

import * as vscode from "vscode";
import type { ListedTest, TestProblem, TestReport } from "../protocol";

/** Marks an item that stands for something `rat test` could not read. Its label says why. */
const PROBLEM = new vscode.TestTag("unreadable");

/** Makes the tree match a listing. Items that remain keep their identity and their last result. */
export function updateTree(
  controller: vscode.TestController,
  report: TestReport<ListedTest>,
): void {
  const files = new Map<string, (ListedTest | TestProblem)[]>();
  for (const entry of [...report.tests, ...report.errors]) {
    const entries = files.get(entry.file) ?? [];
    entries.push(entry);
    files.set(entry.file, entries);
  }
  const items = [...files].map(([file, entries]) => {
    const uri = vscode.Uri.file(file);
    const label = escapeIcons(vscode.workspace.asRelativePath(uri));
    const item = controller.items.get(file) ?? controller.createTestItem(file, label, uri);
    item.children.replace(childItems(controller, item, entries));
    return item;
  });
  controller.items.replace(items);
}

export function isProblem(item: vscode.TestItem): boolean {
  return item.tags.some((tag) => tag.id === PROBLEM.id);
}

export function itemsOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return Array.from(collection, ([, item]) => item);
}

/** The path of the file that holds a test. */
export function fileOf(test: vscode.TestItem): string {
  return (test.parent ?? test).id;
}

/** Whether an item stands for the test of this name. */
export function isNamed(test: vscode.TestItem, name: string): boolean {
  return test.label === escapeIcons(name);
}

/** A test's first line, counted from 1 as `rat test` does. */
export function lineOf(test: vscode.TestItem): number {
  return (test.range?.start.line ?? 0) + 1;
}

function childItems(
  controller: vscode.TestController,
  file: vscode.TestItem,
  entries: (ListedTest | TestProblem)[],
): vscode.TestItem[] {
  const namesakes = new Map<string, number>();
  return entries.map((entry) => {
    const name = "name" in entry ? entry.name : `Cannot be run: ${entry.message}`;
    const count = namesakes.get(name) ?? 0;
    namesakes.set(name, count + 1);
    const id = `${count} ${encodeURIComponent(name)}`;
    const item =
      file.children.get(id) ?? controller.createTestItem(id, escapeIcons(name), file.uri);
    item.range = new vscode.Range(entry.line - 1, 0, entry.line - 1, 0);
    item.tags = "name" in entry ? [] : [PROBLEM];
    return item;
  });
}

/** Escapes each `$(name)`, which a label would draw as an icon. */
function escapeIcons(label: string): string {
  return label.replace(/\$\([\w~-]+\)/g, "\\$&");
}
