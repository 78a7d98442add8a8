// Run with Coverage: what `rat test` counted, in the terms of VS Code's coverage views.

import path from "node:path";
import * as vscode from "vscode";
import { workingFolder } from "../server/installation";
import type { Counts } from "./lcov";

const details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

/** Gives a run the coverage of each file. */
export function addCoverage(run: vscode.TestRun, counts: Counts): void {
  for (const [file, lines] of counts) {
    const statements = Array.from(lines, ([line, { count, choices }]) => {
      const branches = [...choices.values()].flatMap(branchesOf);
      return new vscode.StatementCoverage(count, new vscode.Position(line - 1, 0), branches);
    });
    const uri = vscode.Uri.file(path.resolve(workingFolder(), file));
    const coverage = vscode.FileCoverage.fromDetails(uri, statements);
    details.set(coverage, statements);
    run.addCoverage(coverage);
  }
}

/** The lines and branches of a file that `addCoverage` has reported. */
export function detailsOf(coverage: vscode.FileCoverage): vscode.StatementCoverage[] {
  return details.get(coverage) ?? [];
}

function branchesOf(counts: number[]): vscode.BranchCoverage[] {
  return counts.map((count, index) => {
    const label = index === counts.length - 1 ? "else" : `arm ${index + 1}`;
    return new vscode.BranchCoverage(count, undefined, label);
  });
}
