// What a terminal is to start. `rat` is the terminal's own process, so no shell reads a file's name.

import path from "node:path";

const FUNCTION_FOLDERS = ["auto", "sys", "std", "usr", "my"];

/** A process to start. */
export interface Launch {
  program: string;
  args: string[];
  cwd: string;
}

/** Runs a file with arguments. `file` is absolute, so it is never taken for an option. */
export function fileLaunch(rat: string, file: string, args: string[] = [], paths = path): Launch {
  if (!file.endsWith(".rat")) {
    // `rat` would run the name as a script.
    throw new Error("Only a file whose name ends in .rat can be run.");
  }
  return checked({ program: rat, args: [file, ...args], cwd: projectFolder(file, paths) });
}

/** Starts the REPL in the folder `cwd`. */
export function replLaunch(rat: string, cwd: string): Launch {
  return checked({ program: rat, args: [], cwd });
}

/** A folder from which `rat` finds the file's project. */
export function projectFolder(file: string, paths = path): string {
  const folder = paths.dirname(file);
  return isInFunctionFolder(file, paths) ? paths.dirname(folder) : folder;
}

/** Whether a file lies where other files can call it. */
export function isInFunctionFolder(file: string, paths = path): boolean {
  return FUNCTION_FOLDERS.includes(paths.basename(paths.dirname(file)));
}

/** Refuses words with `${…}` in them, which VS Code would expand and has no way to escape. */
export function refuseVariables(words: string[]): void {
  if (words.some((word) => /\$\{.*\}/s.test(word))) {
    throw new Error("VS Code cannot start rat with a path or an argument that has ${…} in it.");
  }
}

function checked(launch: Launch): Launch {
  refuseVariables([launch.program, ...launch.args, launch.cwd]);
  return launch;
}
