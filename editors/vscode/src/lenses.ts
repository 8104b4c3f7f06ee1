/**
 * What a click on a lens does. A lens is written in the workspace, so its command is never handed to the editor, whose
 * own commands can do anything: `shapec.run` runs the function, and any other starts the task that the user bound to it.
 */
import { dirname } from "node:path";
import {
  CodeLens,
  commands,
  type ExtensionContext,
  ProcessExecution,
  ShellExecution,
  Task,
  TaskScope,
  tasks,
  type Uri,
  window,
  workspace,
} from "vscode";
import { AS_NODE, compilerOf } from "./settings.ts";

export const LENS_COMMAND = "shapec.lens";
const RUN = "shapec.run";
const TEST = "shapec.test";

interface Lens {
  readonly command: string;
  readonly uri: Uri;
  /** Of the item that it stands on. */
  readonly name: string;
  readonly arguments: readonly unknown[];
  /** The same as JSON texts, in which `5.0` is not `5`. */
  readonly words: readonly string[];
}

export function routed(
  { range, command: shown, data }: CodeLens & { data?: { name: string; words?: string[] } },
  uri: Uri,
): CodeLens {
  const { title = "", command = "", arguments: given = [] } = shown ?? {};
  // The server puts the file and the function's name before a run's own arguments.
  const own = command === RUN ? given.slice(2) : given;
  const words = data?.words ?? own.map((each) => JSON.stringify(each));
  const lens: Lens = { command, uri, name: data?.name ?? "", arguments: own, words };
  return new CodeLens(range, { title, command: LENS_COMMAND, arguments: [lens] });
}

/** The names of the tasks that the editor has been asked for, but does not list yet. */
const starting = new Set<string>();

export async function activateLens(context: ExtensionContext, lens: Lens): Promise<void> {
  if (!workspace.isTrusted) return;
  if (lens.uri.scheme !== "file") return void window.showWarningMessage("Save the file to use its lenses.");
  // The program is read from disk, imports and all.
  const unsaved = workspace.textDocuments.filter((each) => each.languageId === "shape" && !each.isUntitled);
  const saved = await Promise.all(unsaved.filter(({ isDirty }) => isDirty).map((document) => document.save()));
  if (saved.includes(false)) return void window.showErrorMessage("A file could not be saved, so nothing was run.");
  const task = lens.command === RUN || lens.command === TEST ? runOf(context, lens) : await boundTo(lens);
  if (!task) return;
  const isRunning =
    starting.has(task.name) ||
    tasks.taskExecutions.some((each) => each.task.source === "shapec" && each.task.name === task.name);
  if (isRunning)
    return void window.showInformationMessage("It is still running. Stop it in its terminal to start it again.");
  starting.add(task.name);
  try {
    await tasks.executeTask(task);
  } finally {
    starting.delete(task.name);
  }
}

function runOf(context: ExtensionContext, { command, uri, name, words: given }: Lens): Task {
  const { cli, flags } = compilerOf(context);
  const folder = workspace.getWorkspaceFolder(uri);
  const call =
    command === TEST
      ? ["test", uri.fsPath, ...flags, "--filter", name]
      : ["run", uri.fsPath, ...flags, "--call", name, "--", ...given];
  const words = [cli, ...call];
  const env = { ...AS_NODE, SHAPEC_RUN: inert({ folder: folder?.uri.fsPath ?? dirname(uri.fsPath), words }) };
  const execution = new ProcessExecution(process.execPath, [context.asAbsolutePath("run.js")], { env });
  const label = `${call[0]} ${name.replace(/[^\w:.]/g, "")}`;
  const task = new Task({ type: "shapec", lens: label }, folder ?? TaskScope.Workspace, label, "shapec", execution, []);
  task.presentationOptions = { echo: false, clear: true };
  return task;
}

async function boundTo({ command, uri, name, arguments: given }: Lens): Promise<Task | undefined> {
  const bindings = workspace.getConfiguration("shapec").get<Record<string, string>>("commands") ?? {};
  const label = new Map(Object.entries(bindings)).get(command);
  if (label === undefined) {
    // A notification makes links of Markdown, and a link can name one of the editor's commands.
    const shown = JSON.stringify(command.replace(/[[\]]/g, ""));
    return explain(`Nothing is bound to ${shown}. Name a task for it: "shapec.commands": { ${shown}: "LABEL" }.`);
  }
  const task = (await tasks.fetchTasks()).find((each) => each.name === label);
  if (!task) return explain(`The setting "shapec.commands" names the task "${label}", which is not in tasks.json.`);
  const execution = withVariable(task.execution, inert({ file: uri.fsPath, name, arguments: given }));
  if (!execution) return task;
  const { scope = TaskScope.Workspace, problemMatchers, presentationOptions, isBackground } = task;
  const copy = new Task({ type: "shapec", lens: label }, scope, label, "shapec", execution, problemMatchers);
  return Object.assign(copy, { presentationOptions, isBackground });
}

/** Undefined for a task that starts no process of its own. */
function withVariable(execution: Task["execution"], lens: string): ProcessExecution | ShellExecution | undefined {
  if (!(execution instanceof ProcessExecution || execution instanceof ShellExecution)) return undefined;
  const options = { ...execution.options, env: { ...execution.options?.env, SHAPEC_LENS: lens } };
  if (execution instanceof ProcessExecution) return new ProcessExecution(execution.process, execution.args, options);
  const { commandLine, command = "", args = [] } = execution;
  return commandLine === undefined
    ? new ShellExecution(command, args, options)
    : new ShellExecution(commandLine, options);
}

/** JSON without a dollar sign, since the editor expands `${...}` everywhere in a task. */
function inert(data: unknown): string {
  return JSON.stringify(data).replaceAll("$", "\\u0024");
}

function explain(message: string): undefined {
  window.showWarningMessage(message, "Open settings").then((choice) => {
    if (choice) commands.executeCommand("workbench.action.openSettings", "shapec.commands");
  });
}
