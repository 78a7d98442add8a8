// What a terminal is to start. `rat` is the terminal's own process, so no shell reads a file's name.

import path from "node:path";

const FUNCTION_FOLDERS = ["auto", "sys", "std", "usr", "my"];

export interface Launch {
  program: string;
  args: string[];
  cwd: string;
}

/** `file` is an absolute path, so it is never taken for an option. */
export function fileLaunch(rat: string, file: string, paths = path): Launch {
  if (!file.endsWith(".rat")) {
    // `rat` would run the name as a script.
    throw new Error("Only a file whose name ends in .rat can be run.");
  }
  return literal({ program: rat, args: [file], cwd: projectFolder(file, paths) });
}

export function replLaunch(rat: string, cwd: string): Launch {
  return literal({ program: rat, args: [], cwd });
}

/** A folder from which `rat` finds the file's project. */
export function projectFolder(file: string, paths = path): string {
  const folder = paths.dirname(file);
  return FUNCTION_FOLDERS.includes(paths.basename(folder)) ? paths.dirname(folder) : folder;
}

/** VS Code would expand `${…}`, even `${command:…}`, and has no way to escape it. */
function literal(launch: Launch): Launch {
  if ([launch.program, ...launch.args, launch.cwd].some((word) => /\$\{.*\}/s.test(word))) {
    throw new Error("VS Code cannot start a terminal on a path that has ${…} in it.");
  }
  return launch;
}
