/**
 * Random decisions, recorded as a tree that mirrors the program. Any tree replays to a well-formed program, since a
 * decision that is missing or does not fit takes the simplest option. So shrinking just prunes the tree.
 */
import fc from "fast-check";

export interface Tree {
  /** Trees with the same label can stand in for each other. */
  readonly label: string;
  readonly picks: number[];
  readonly parts: Tree[];
}

/** Options with their weights. The first should be the simplest. */
type Weighted<T> = readonly (readonly [number, () => T])[];

const LIST = "list";

function leaf(label: string): Tree {
  return { label, picks: [], parts: [] };
}

export class Choices {
  /** What has been decided, in the part that is being generated. */
  made = leaf("program");
  private readonly ids = new Set<number>();

  /** Decides at random, or else replays `script`. */
  constructor(
    private readonly random: fc.Random | undefined,
    private script?: Tree,
  ) {}

  below(count: number): number {
    return this.record(this.random ? this.random.nextInt(0, count - 1) : this.scripted() % count);
  }

  chance(percent: number): boolean {
    return this.below(100) >= 100 - percent;
  }

  of<T>(options: readonly T[]): T {
    return options[this.below(options.length)];
  }

  /** Options of weight 0 are never taken, but keep the numbers of the others the same. */
  weighted<T>(options: Weighted<T>): T {
    let index = this.scripted();
    if (this.random) {
      let rest = this.random.nextDouble() * options.reduce((sum, [weight]) => sum + weight, 0);
      index = options.findIndex(([weight]) => {
        rest -= weight;
        return rest < 0;
      });
    }
    if (!options[index]?.[0]) index = options.findIndex(([weight]) => weight > 0);
    return options[this.record(index)][1]();
  }

  /** A number for a new name. Uses find it again by `named`, even when other declarations are pruned. */
  newId(): number {
    let id = this.random ? this.ids.size : this.scripted();
    while (this.ids.has(id)) id++;
    this.ids.add(id);
    return this.record(id);
  }

  /** Favours the last options, which are the latest declarations. */
  named<T extends { readonly id: number }>(options: readonly T[]): T {
    const last = options.length - 1;
    const chosen = this.random
      ? options[Math.max(this.random.nextInt(0, last), this.random.nextInt(0, last))]
      : (options.find(({ id }) => id === this.scripted()) ?? options[0]);
    this.record(chosen.id);
    return chosen;
  }

  part<T>(label: string, generate: () => T): T {
    const { made, script } = this;
    this.script = script?.parts[made.parts.length];
    this.made = leaf(label);
    made.parts.push(this.made);
    const result = generate();
    this.made = made;
    this.script = script;
    return result;
  }

  /** Shrinking may leave fewer than `least`. */
  list<T>(label: string, least: number, most: number, generate: () => T): T[] {
    return this.part(LIST, () => {
      const length = this.random ? this.random.nextInt(least, most) : (this.script?.parts.length ?? 0);
      return Array.from({ length }, () => this.part(label, generate));
    });
  }

  private scripted(): number {
    return this.script?.picks[this.made.picks.length] ?? 0;
  }

  private record(pick: number): number {
    this.made.picks.push(pick);
    return pick;
  }
}

function* descendants(tree: Tree): Generator<Tree> {
  for (const part of tree.parts) {
    yield part;
    yield* descendants(part);
  }
}

/** Trees with one thing pruned, the boldest first. */
function* prunings(tree: Tree): Generator<Tree> {
  const { parts } = tree;
  if (tree.label === LIST) {
    if (parts.length > 3) yield { ...tree, parts: parts.slice(0, parts.length >> 1) };
    for (let i = parts.length - 1; i >= 0; i--) yield { ...tree, parts: parts.toSpliced(i, 1) };
  } else {
    yield leaf(tree.label);
    for (const inner of descendants(tree)) if (inner.label === tree.label) yield inner;
  }
  for (let i = parts.length - 1; i >= 0; i--) {
    for (const pruned of prunings(parts[i])) yield { ...tree, parts: parts.with(i, pruned) };
  }
}

interface Progress {
  readonly tree: Tree;
  /** How many prunings were tried in vain before this one. They are tried last from now on. */
  readonly skipped: number;
}

/** The texts that `generate` can make. */
export class Texts extends fc.Arbitrary<string> {
  constructor(private readonly write: (choices: Choices) => string) {
    super();
  }

  generate(random: fc.Random): fc.Value<string> {
    return this.valueFrom(new Choices(random), 0);
  }

  canShrinkWithoutContext(_value: unknown): _value is string {
    return false;
  }

  shrink(text: string, context: unknown): fc.Stream<fc.Value<string>> {
    return fc.stream(this.shorter(text, context as Progress));
  }

  private *shorter(text: string, { tree, skipped }: Progress): Generator<fc.Value<string>> {
    const tried = new Set<string>();
    for (const early of [false, true]) {
      let count = 0;
      for (const pruned of prunings(tree)) {
        if (count++ < skipped !== early) continue;
        const candidate = this.valueFrom(new Choices(undefined, pruned), count - 1);
        if (candidate.value.length >= text.length || tried.has(candidate.value)) continue;
        tried.add(candidate.value);
        yield candidate;
      }
    }
  }

  private valueFrom(choices: Choices, skipped: number): fc.Value<string> {
    const text = this.write(choices);
    return new fc.Value(text, { tree: choices.made, skipped } satisfies Progress);
  }
}
