// Reading the LCOV reports of `rat test --lcov`, and adding them up.

/** How often a line ran, and how often each of its branches was taken. */
export interface LineCounts {
  count: number;
  /** For each `if` or the like, by its number: the count of each arm, and last that of `else`. */
  choices: Map<number, number[]>;
}

/** The counts of each file, by its path and then by line, from 1. */
export type Counts = Map<string, Map<number, LineCounts>>;

/** Adds a report to `counts`. */
export function addReport(counts: Counts, report: string): void {
  let lines = new Map<number, LineCounts>();
  const at = (line: number) => {
    const known = lines.get(line) ?? { count: 0, choices: new Map<number, number[]>() };
    lines.set(line, known);
    return known;
  };
  for (const record of report.split(/\r?\n/)) {
    const [, kind, content = ""] = /^(\w+):(.*)$/s.exec(record) ?? [];
    // A dash stands for a branch of code that never ran.
    const numbers = content.split(",").map((field) => Number(field) || 0);
    if (kind === "SF") {
      lines = counts.get(content) ?? new Map<number, LineCounts>();
      counts.set(content, lines);
    } else if (kind === "DA") {
      const [line = 0, count = 0] = numbers;
      at(line).count += count;
    } else if (kind === "BRDA") {
      const [line = 0, block = 0, branch = 0, taken = 0] = numbers;
      const { choices } = at(line);
      const branches = choices.get(block) ?? [];
      branches[branch] = (branches[branch] ?? 0) + taken;
      choices.set(block, branches);
    }
  }
}
