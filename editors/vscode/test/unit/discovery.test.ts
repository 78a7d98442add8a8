import assert from "node:assert/strict";
import { suite, test } from "node:test";
import {
  findInterpreter,
  findServer,
  findTools,
  type Machine,
  type Workspace,
} from "../../src/server/discovery";

function unix(executables: string[], links: Record<string, string> = {}): Machine {
  return {
    windows: false,
    home: "/home/me",
    searchPath: "/first:/usr/bin",
    isExecutable: (file) => executables.includes(file),
    realPath: (file) => links[file] ?? file,
  };
}

function windows(executables: string[]): Machine {
  const searchPath = String.raw`C:\Windows;"C:\Program Files\Python\Scripts"`;
  return { ...unix(executables), windows: true, home: String.raw`C:\Users\me`, searchPath };
}

function find(machine: Machine, workspace: Partial<Workspace> = {}): string | undefined {
  const folders = [machine.windows ? String.raw`c:\work` : "/home/project"];
  return findServer(machine, { folders, trusted: true, setting: "", ...workspace });
}

const VENV = "/home/project/.venv/bin/ratls";
const ON_PATH = "/usr/bin/ratls";

suite("finding the server", () => {
  test("the setting comes first, then the .venv, then PATH in its order", () => {
    assert.equal(find(unix(["/opt/ratls", VENV]), { setting: "/opt/ratls" }), "/opt/ratls");
    assert.equal(find(unix([VENV, ON_PATH])), VENV);
    assert.equal(find(unix([ON_PATH, "/first/ratls"])), "/first/ratls");
    assert.equal(find(unix([])), undefined);
  });

  test("pipx's folder is tried last, though it is not on PATH", () => {
    const local = "/home/me/.local/bin/ratls";
    assert.equal(find(unix([local])), local);
    assert.equal(find(unix([local, ON_PATH])), ON_PATH);
  });

  test("a setting that names nothing is not passed over in silence", () => {
    assert.equal(find(unix([VENV, ON_PATH]), { setting: "/opt/ratls" }), undefined);
  });

  for (const [setting, file] of [
    ["~/bin/ratls", "/home/me/bin/ratls"],
    ["tools/ratls", "/home/project/tools/ratls"],
    ["${workspaceFolder}/tools/ratls", "/home/project/tools/ratls"],
    ["ratls-next", "/usr/bin/ratls-next"],
  ] as const) {
    test(`the setting ${setting}`, () => assert.equal(find(unix([file]), { setting }), file));
  }

  test("any of the workspace's folders may have the .venv", () => {
    assert.equal(find(unix([VENV]), { folders: ["/other", "/home/project"] }), VENV);
    assert.equal(find(unix([VENV, ON_PATH]), { folders: [] }), ON_PATH);
  });

  test("relative entries of PATH are ignored", () => {
    assert.equal(find({ ...unix(["ratls", "bin/ratls"]), searchPath: ":.:bin" }), undefined);
  });
});

suite("finding the server on Windows", () => {
  const venv = String.raw`c:\work\.venv\Scripts\ratls.exe`;
  const onPath = String.raw`C:\Program Files\Python\Scripts\ratls.exe`;

  test("the .venv has Scripts, and an entry of PATH may be quoted", () => {
    assert.equal(find(windows([venv, onPath])), venv);
    assert.equal(find(windows([onPath])), onPath);
  });

  test("the setting may leave out .exe, and use either slash", () => {
    const file = String.raw`C:\Users\me\bin\ratls.exe`;
    for (const setting of [file, "C:/Users/me/bin/ratls", String.raw`~\bin\ratls`]) {
      assert.equal(find(windows([file]), { setting }), file);
    }
  });

  test("an untrusted folder is known in any case, and another drive is outside it", () => {
    const [inside, outside] = [String.raw`C:\WORK\ratls.exe`, String.raw`D:\work\ratls.exe`];
    assert.equal(find(windows([inside]), { trusted: false, setting: inside }), undefined);
    assert.equal(find(windows([outside]), { trusted: false, setting: outside }), outside);
  });

  test("rat.exe is beside it", () => {
    const rat = String.raw`c:\work\.venv\Scripts\rat.exe`;
    assert.equal(findInterpreter(windows([rat]), venv), rat);
  });
});

suite("an untrusted workspace", () => {
  const trusted = false;

  test("its .venv is passed over", () => {
    assert.equal(find(unix([VENV, ON_PATH]), { trusted }), ON_PATH);
  });

  test("nothing in it is reached through the user's setting or PATH", () => {
    assert.equal(find(unix([VENV]), { trusted, setting: ".venv/bin/ratls" }), undefined);
    assert.equal(
      find({ ...unix([VENV]), searchPath: "/home/project/.venv/bin" }, { trusted }),
      undefined,
    );
  });

  test("nor through a link into it, out of it, or to the folder itself", () => {
    assert.equal(find(unix([ON_PATH], { [ON_PATH]: VENV }), { trusted }), undefined);
    assert.equal(find(unix([VENV], { [VENV]: "/bin/sh" }), { trusted }), undefined);
    assert.equal(find(unix([ON_PATH], { "/home/project": "/usr" }), { trusted }), undefined);
  });

  test("names that only look like the way in or out are told apart", () => {
    const [outside, inside] = ["/home/project-tools/ratls", "/home/project/..tools/ratls"];
    assert.equal(find(unix([outside]), { trusted, setting: outside }), outside);
    assert.equal(find(unix([inside]), { trusted, setting: inside }), undefined);
  });
});

test("uv and Python are found, but not in an untrusted workspace", () => {
  const [uv, inside] = ["/home/me/.local/bin/uv", "/first/python3"];
  const machine = unix([uv, inside, "/usr/bin/python3.12"]);
  assert.deepEqual(findTools(machine, { folders: ["/first"], trusted: false, setting: "" }), {
    uv,
    pythons: ["/usr/bin/python3.12"],
  });
});

test("rat is beside the server, or beside what the server links to", () => {
  const links = { [ON_PATH]: "/opt/bin/ratls" };
  assert.equal(findInterpreter(unix(["/usr/bin/rat"], links), ON_PATH), "/usr/bin/rat");
  assert.equal(findInterpreter(unix(["/opt/bin/rat"], links), ON_PATH), "/opt/bin/rat");
  assert.equal(findInterpreter(unix(["/first/rat"], links), ON_PATH), undefined);
});
