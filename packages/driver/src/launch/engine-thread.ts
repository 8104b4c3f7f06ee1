/** dist/engine-thread.js: the thread with a large stack, in which a program that may recurse runs. */
import { loadCompiler } from "./load.ts";

loadCompiler().compiler.serveTasks();
