// The private Python environment into which the extension installs the wheel that it carries.
// It knows nothing of VS Code.

import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import type { Tools } from "./discovery";

/** An environment younger than this may be one that another window is still making. */
const ABANDONED_MILLISECONDS = 60 * 60 * 1000;
const PREFIX = "venv-";
const IS_RECENT_PYTHON = "import sys; sys.exit(sys.version_info < (3, 11))";
/** How pip and uv say that they could not reach the package index. */
const NETWORK_FAILURE =
  /connection broken|Could not fetch URL|Failed to (fetch|download)|error sending request|timed out/i;

/** How the caller follows an install, and cancels it. */
export interface Observer {
  signal: AbortSignal;
  step(description: string): void;
  log(text: string): void;
}

/** The contents of `installed.json`. */
interface Installed {
  /** The environment's folder, within the storage. */
  name: string;
  /** The SHA-256 of the wheel that went into it. */
  digest: string;
}

/**
 * The environment in the extension's storage.
 *
 * An environment cannot be moved, so each install makes a new folder. `installed.json` is pointed
 * at it only once it works, and until then the one before stays in use.
 */
export class PrivateEnvironment {
  private readonly record: string;

  constructor(
    private readonly storage: string,
    private readonly wheel: string,
  ) {
    this.record = path.join(storage, "installed.json");
  }

  /** The installed `ratls`, unless there is none or its Python has been removed. */
  server(): string | undefined {
    const installed = this.installed();
    const folder = installed && path.join(this.storage, installed.name);
    const isWhole =
      folder && ["python", "ratls"].every((name) => fs.existsSync(executable(folder, name)));
    return isWhole ? executable(folder, "ratls") : undefined;
  }

  /** Whether it was installed from another wheel, as it is after the extension is updated. */
  isOutdated(): boolean {
    const installed = this.installed();
    return installed !== undefined && installed.digest !== this.digest();
  }

  /** Installs the wheel. A failure leaves nothing behind, and its message is for the user. */
  async install(tools: Tools, observer: Observer): Promise<void> {
    fs.mkdirSync(this.storage, { recursive: true });
    const folder = fs.mkdtempSync(path.join(this.storage, PREFIX));
    const previous = this.installed()?.name;
    const installed: Installed = { name: path.basename(folder), digest: this.digest() };
    try {
      await this.fill(folder, tools, observer);
      const draft = path.join(folder, "installed.json");
      fs.writeFileSync(draft, JSON.stringify(installed));
      fs.renameSync(draft, this.record);
    } catch (error) {
      await remove(folder);
      throw error;
    }
    // A window that has not been reloaded may still be running the previous one.
    await this.removeAllBut([installed.name, previous]).catch((error: unknown) => {
      observer.log(`An old environment could not be removed. ${String(error)}`);
    });
  }

  private async fill(folder: string, { uv, pythons }: Tools, observer: Observer): Promise<void> {
    // In the storage, so that no workspace's files configure the tools.
    const run = (program: string, ...args: string[]) =>
      execute(program, args, this.storage, observer);
    const python = executable(folder, "python");

    observer.step("making a Python environment");
    if (uv) {
      await run(uv, "venv", "--no-project", "--python", ">=3.11", folder);
    } else {
      const base = await firstAccepted(pythons, (one) => run(one, "-I", "-c", IS_RECENT_PYTHON));
      if (!base) throw new Error("It needs Python 3.11 or newer, or uv, and neither was found.");
      await run(base, "-I", "-m", "venv", folder);
    }
    observer.step("downloading its dependencies");
    await (uv
      ? run(uv, "pip", "install", "--python", python, this.wheel)
      : run(python, "-I", "-m", "pip", "install", "--no-input", "--retries=2", this.wheel));
    await run(executable(folder, "ratls"), "--version");
  }

  private async removeAllBut(kept: (string | undefined)[]): Promise<void> {
    for (const name of fs.readdirSync(this.storage)) {
      const folder = path.join(this.storage, name);
      const isAbandoned = Date.now() - fs.statSync(folder).mtimeMs > ABANDONED_MILLISECONDS;
      if (name.startsWith(PREFIX) && !kept.includes(name) && isAbandoned) await remove(folder);
    }
  }

  private installed(): Installed | undefined {
    try {
      const { name, digest } = JSON.parse(
        fs.readFileSync(this.record, "utf8"),
      ) as Partial<Installed>;
      return name && digest ? { name, digest } : undefined;
    } catch {
      return undefined;
    }
  }

  private digest(): string {
    return createHash("sha256").update(fs.readFileSync(this.wheel)).digest("hex");
  }
}

/** Runs a program to its end. If it fails, throws the cause in the user's terms. */
async function execute(
  program: string,
  args: string[],
  cwd: string,
  observer: Observer,
): Promise<void> {
  observer.signal.throwIfAborted();
  observer.log([program, ...args].join(" "));
  // pip's and uv's settings are kept, for proxies and mirrors, except any that would
  // install outside the environment.
  const env = { ...process.env, PIP_USER: "0", PIP_DISABLE_PIP_VERSION_CHECK: "1" };
  // On Unix it gets its own process group, so that cancelling also ends its children.
  const detached = process.platform !== "win32";
  const child = spawn(program, args, { cwd, env, detached, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output += text;
      observer.log(text.trimEnd());
    });
  }
  const kill = () => {
    if (child.pid && child.exitCode === null) process.kill(detached ? -child.pid : child.pid);
  };
  observer.signal.addEventListener("abort", kill);
  try {
    await once(child, "close");
  } finally {
    observer.signal.removeEventListener("abort", kill);
  }
  if (child.exitCode !== 0) throw new Error(explainFailure(program, output));
}

function explainFailure(program: string, output: string): string {
  if (NETWORK_FAILURE.test(output)) {
    return "Its dependencies could not be downloaded. Check the network connection.";
  }
  if (output.includes("ensurepip is not")) {
    return "This Python cannot make environments. Install its python3-venv package, or uv.";
  }
  return `${path.basename(program)} failed. ${output.trim().split("\n").at(-1) ?? ""}`;
}

/** The first candidate for which `check` does not throw. */
async function firstAccepted(
  candidates: string[],
  check: (candidate: string) => Promise<void>,
): Promise<string | undefined> {
  for (const candidate of candidates) {
    const [outcome] = await Promise.allSettled([check(candidate)]);
    if (outcome.status === "fulfilled") return candidate;
  }
  return undefined;
}

function executable(environment: string, name: string): string {
  return process.platform === "win32"
    ? path.join(environment, "Scripts", `${name}.exe`)
    : path.join(environment, "bin", name);
}

function remove(folder: string): Promise<void> {
  return fs.promises.rm(folder, { recursive: true, force: true, maxRetries: 5 });
}
