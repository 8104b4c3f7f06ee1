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

interface Lens {
  readonly command: string;
  readonly uri: Uri;
  /** Of the item that it stands on. */
  readonly name: string;
  readonly arguments: readonly unknown[];
}

export function routed({ range, command: shown, data }: CodeLens & { data?: { name: string } }, uri: Uri): CodeLens {
  const { title = "", command = "", arguments: given = [] } = shown ?? {};
  // The server puts the file and the function's name before a run's own arguments.
  const lens: Lens = { command, uri, name: data?.name ?? "", arguments: command === RUN ? given.slice(2) : given };
  return new CodeLens(range, { title, command: LENS_COMMAND, arguments: [lens] });
}

export async function activateLens(context: ExtensionContext, lens: Lens): Promise<void> {
  if (!workspace.isTrusted) return;
  if (lens.uri.scheme !== "file") return void window.showWarningMessage("Save the file to use its lenses.");
  // The program is read from disk, imports and all.
  const unsaved = workspace.textDocuments.filter((each) => each.languageId === "shape" && !each.isUntitled);
  await Promise.all(unsaved.filter(({ isDirty }) => isDirty).map((document) => document.save()));
  const task = lens.command === RUN ? runOf(context, lens) : await boundTo(lens);
  if (task) await tasks.executeTask(task);
}

function runOf(context: ExtensionContext, { uri, name, arguments: given }: Lens): Task {
  const { cli, flags } = compilerOf(context);
  const folder = workspace.getWorkspaceFolder(uri);
  const words = [cli, "run", uri.fsPath, ...flags, "--call", name, "--", ...given.map((each) => JSON.stringify(each))];
  const env = { ...AS_NODE, SHAPEC_RUN: inert({ folder: folder?.uri.fsPath ?? dirname(uri.fsPath), words }) };
  const execution = new ProcessExecution(process.execPath, [context.asAbsolutePath("run.js")], { env });
  const label = `run ${name.replace(/[^\w:.]/g, "")}`;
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
