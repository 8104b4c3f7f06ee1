/** The cuts that IR allows. They are made in the graph and printed again, so that most leave a valid module. */
import {
  type Block,
  constant,
  type Func,
  jumpExit,
  MAIN,
  type Module,
  NONE,
  normalize,
  type Operand,
  parseIr,
  printModule,
  renumber,
  resolve,
  returnExit,
  SourceFile,
} from "@shapec/ir";
import { builtinDefinition } from "@shapec/stdlib";
import { LINES, removing, type Stage } from "./search.ts";

type Cut = () => void;

export function irStages(): Stage[] {
  const replacing = (replacement: (value: Operand) => Operand | undefined): Stage =>
    inBlocks((block, fn) =>
      [...(block === fn.blocks[0] ? [] : block.params), ...block.insts].flatMap((value) => {
        const other = replacement(value);
        return other ? () => Object.assign(value, { replacement: resolve(other) }) : [];
      }),
    );
  return [
    inModule((module) =>
      [...module.functions.keys()].flatMap((name) => (name === MAIN ? [] : () => remove(module, name))),
    ),
    inBlocks((block) =>
      block.exit.op === "branch"
        ? block.exit.edges.map(({ target, args }) => () => {
            block.exit = jumpExit(target, args, block.exit.span);
          })
        : [],
    ),
    inBlocks((block) => [() => Object.assign(block, { exit: returnExit(NONE, block.exit.span) })]),
    replacing(() => constant(0)),
    replacing(() => constant(1)),
    ...[0, 1, 2].map((index) => replacing(({ args }) => args.at(index))),
    inModule((module) => [...module.functions.values()].map((fn) => () => joinBlocks(fn))),
    inBlocks(({ insts }) =>
      insts.flatMap(({ args }) =>
        args.flatMap((arg, i) => (arg.op === "const" ? () => args.splice(i, 1, constant(0)) : [])),
      ),
    ),
    // Module variables and methods, and all else if the text does not parse.
    removing(LINES),
  ];
}

function inModule(cutsOf: (module: Module) => readonly Cut[]): Stage {
  return (text) => {
    const parse = (): Module | undefined => {
      const parsed = parseIr(new SourceFile("", text), builtinDefinition);
      return parsed._tag === "Right" ? parsed.right : undefined;
    };
    const first = parse();
    return {
      count: first ? cutsOf(first).length : 0,
      make(from, to): string {
        const module = parse() as Module;
        for (const cut of cutsOf(module).slice(from, to)) cut();
        for (const fn of module.functions.values()) {
          normalize(fn);
          renumber(fn);
        }
        return printModule(module);
      },
    };
  };
}

function inBlocks(cutsOf: (block: Block, fn: Func) => readonly Cut[]): Stage {
  return inModule(({ functions }) =>
    [...functions.values()].flatMap((fn) => fn.blocks.flatMap((block) => cutsOf(block, fn))),
  );
}

/** Its direct calls give 0. */
function remove({ functions, methods }: Module, name: string): void {
  functions.delete(name);
  for (const byType of methods.values()) for (const [type, target] of byType) if (target === name) byType.delete(type);
  for (const { blocks } of functions.values()) {
    for (const inst of blocks.flatMap(({ insts }) => insts))
      if (inst.op === "call" && inst.attr === name) inst.replacement = constant(0);
  }
}

/** A block that only one jump leads to becomes the end of the block that jumps. */
function joinBlocks({ blocks }: Func): void {
  const arrivals = new Array<number>(blocks.length).fill(0);
  for (const { exit } of blocks) for (const { target } of exit.edges) arrivals[target.index]++;
  for (const block of blocks.toReversed()) {
    const [edge] = block.exit.edges;
    if (block.exit.op !== "jump" || arrivals[edge.target.index] > 1) continue;
    for (const [i, param] of edge.target.params.entries()) param.replacement = edge.args[i];
    block.insts = [...block.insts, ...edge.target.insts];
    block.exit = edge.target.exit;
  }
}
