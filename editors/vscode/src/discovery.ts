// Finding the `ratls` and `rat` executables. It knows nothing of VS Code, and reads the disk only
// through `Machine`, so that Windows can be tested anywhere.

import path from "node:path";

export interface Machine {
  windows: boolean;
  home: string;
  /** The PATH environment variable. */
  searchPath: string;
  isExecutable(file: string): boolean;
  /** The path with its links followed. */
  realPath(file: string): string;
}

export interface Workspace {
  folders: string[];
  trusted: boolean;
  /** The `rat.server.path` setting. */
  setting: string;
}

/** The server's path: by the setting if there is one, else in a `.venv`, else on PATH. */
export function findServer(machine: Machine, workspace: Workspace): string | undefined {
  const paths = pathsOf(machine);
  const allowed = (file: string) =>
    workspace.trusted || !workspace.folders.some((folder) => supplies(machine, folder, file));
  return candidates(machine, workspace)
    .filter((file) => paths.isAbsolute(file))
    .map((file) => executableName(machine, paths.normalize(file)))
    .find((file) => machine.isExecutable(file) && allowed(file));
}

/** The `rat` that was installed with the server. */
export function findInterpreter(machine: Machine, server: string): string | undefined {
  const paths = pathsOf(machine);
  return [server, machine.realPath(server)]
    .map((file) => executableName(machine, paths.join(paths.dirname(file), "rat")))
    .find((file) => machine.isExecutable(file));
}

function candidates(machine: Machine, { folders, setting }: Workspace): string[] {
  const paths = pathsOf(machine);
  const inFolders = (file: string) => folders.map((folder) => paths.resolve(folder, file));
  const onPath = (name: string) =>
    machine.searchPath
      .split(paths.delimiter)
      .map((folder) => paths.join(folder.replace(/^"(.*)"$/, "$1"), name));

  if (!setting) {
    const scripts = machine.windows ? "Scripts" : "bin";
    return [...inFolders(paths.join(".venv", scripts, "ratls")), ...onPath("ratls")];
  }
  const file = setting
    .replace(/^~(?=[/\\])/, () => machine.home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (paths.isAbsolute(file)) return [file];
  return paths.basename(file) === file ? onPath(file) : inFolders(file);
}

/** Whether `file` is in `folder`, as it is written or once links are followed. */
function supplies(machine: Machine, folder: string, file: string): boolean {
  const paths = pathsOf(machine);
  const contains = (outer: string, inner: string) => {
    const way = paths.relative(outer, inner);
    return !paths.isAbsolute(way) && way.split(paths.sep)[0] !== "..";
  };
  const spellings = (name: string) => [name, machine.realPath(name)];
  return spellings(folder).some((outer) => spellings(file).some((inner) => contains(outer, inner)));
}

function executableName(machine: Machine, file: string): string {
  return machine.windows && !/\.exe$/i.test(file) ? `${file}.exe` : file;
}

function pathsOf(machine: Machine): path.PlatformPath {
  return machine.windows ? path.win32 : path.posix;
}
