import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { fileLaunch, replLaunch } from "../../src/launch";

test("a file's name is one argument, as it is", () => {
  for (const name of ["a b", "it's", '"q"', "$(echo x)", "`echo x`", "a;b&c|d", "%PATH%", "-v"]) {
    const file = `/home/project/${name}.rat`;
    const expected = { program: "/my bin/rat", args: [file], cwd: "/home/project" };
    assert.deepEqual(fileLaunch("/my bin/rat", file, [], path.posix), expected);
  }
});

test("a function's arguments follow its file", () => {
  assert.deepEqual(fileLaunch("rat", "/f.rat", ["-1", "'a b'"]).args, ["/f.rat", "-1", "'a b'"]);
  assert.throws(() => fileLaunch("rat", "/f.rat", ["'${env:HOME}'"]), /cannot start/);
});

test("a function runs in its project's root", () => {
  assert.equal(fileLaunch("rat", "/home/project/my/f.rat", [], path.posix).cwd, "/home/project");
  assert.equal(
    fileLaunch("rat", "/home/project/mine/f.rat", [], path.posix).cwd,
    "/home/project/mine",
  );
  assert.equal(fileLaunch("rat", "c:\\a b\\std\\f.rat", [], path.win32).cwd, "c:\\a b");
});

test("a name that rat would read as a script is refused", () => {
  assert.throws(() => fileLaunch("rat", "/home/project/notes.txt"), /ends in \.rat/);
});

test("a path that VS Code would expand is refused", () => {
  assert.throws(() => fileLaunch("rat", "/home/project/${env:HOME}.rat"), /cannot start/);
  assert.throws(() => fileLaunch("/${env:HOME}/rat", "/home/project/a.rat"), /cannot start/);
  assert.throws(() => replLaunch("rat", "/home/project/${env:HOME}"), /cannot start/);
  assert.equal(replLaunch("rat", "/home/project/$a{b}").cwd, "/home/project/$a{b}");
});
