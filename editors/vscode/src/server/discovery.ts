// Finding the `ratls` and `rat` executables. It knows nothing of VS Code, and reads the disk only
// through `Machine`, so that Windows can be tested anywhere.

import path from "node:path";

const PYTHON_NAMES = [
  "python3",
  "python",
  "py",
  "python3.14",
  "python3.13",
  "python3.12",
  "python3.11",
];

/** The computer on which the extension runs. */
export interface Machine {
  windows: boolean;
  home: string;
  /** The PATH environment variable. */
  searchPath: string;
  isExecutable(file: string): boolean;
  /** The path with its links followed. */
  realPath(file: string): string;
}

/** The window's settings and folders, which decide where to look. */
export interface Workspace {
  folders: string[];
  trusted: boolean;
  /** The `rat.server.path` setting. */
  setting: string;
}

/** The programs that may be able to make a Python environment. */
export interface Tools {
  uv?: string;
  pythons: string[];
}

/** The user's own server: by the setting if there is one, else in a `.venv`, else installed. */
export function findServer(machine: Machine, workspace: Workspace): string | undefined {
  return usable(machine, workspace, serverCandidates(machine, workspace))[0];
}

/** uv and every Python, of whatever version, that the user has installed. */
export function findTools(machine: Machine, workspace: Workspace): Tools {
  const find = (name: string) => usable(machine, workspace, commandCandidates(machine, name));
  return { uv: find("uv")[0], pythons: PYTHON_NAMES.flatMap(find) };
}

/** The `rat` that was installed with the server. */
export function findInterpreter(machine: Machine, server: string): string | undefined {
  const paths = pathsOf(machine);
  return [server, machine.realPath(server)]
    .map((file) => executableName(machine, paths.join(paths.dirname(file), "rat")))
    .find((file) => machine.isExecutable(file));
}

/** The candidates that exist, except those inside an untrusted workspace. */
function usable(machine: Machine, workspace: Workspace, candidates: string[]): string[] {
  const paths = pathsOf(machine);
  const allowed = (file: string) =>
    workspace.trusted || !workspace.folders.some((folder) => isInside(machine, folder, file));
  return candidates
    .filter((file) => paths.isAbsolute(file))
    .map((file) => executableName(machine, paths.normalize(file)))
    .filter((file) => machine.isExecutable(file) && allowed(file));
}

/** Where a command may be: on PATH, or where pipx and uv put it, which PATH often lacks. */
function commandCandidates(machine: Machine, name: string): string[] {
  const paths = pathsOf(machine);
  return [
    ...machine.searchPath.split(paths.delimiter),
    paths.join(machine.home, ".local", "bin"),
  ].map((folder) => paths.join(folder.replace(/^"(.*)"$/, "$1"), name));
}

function serverCandidates(machine: Machine, { folders, setting }: Workspace): string[] {
  const paths = pathsOf(machine);
  const inFolders = (file: string) => folders.map((folder) => paths.resolve(folder, file));
  const onPath = (name: string) => commandCandidates(machine, name);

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
function isInside(machine: Machine, folder: string, file: string): boolean {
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
