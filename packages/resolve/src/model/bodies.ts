import { type Name, parseTemplate, type Template, type TextLiteral } from "@shapec/syntax";
import type { Local } from "./symbols.ts";

/** What the code of one file means by the names that are not those of items. Its inline modules share it. */
export class Bodies {
  /** Set while the file's bodies wait to be resolved until somebody asks about one. */
  pending: (() => void) | undefined = undefined;
  /** By id: the first name with that id to be bound, and its local. Copies and made names go in `others`. */
  private readonly names: (Name | undefined)[];
  private readonly locals: (Local | undefined)[];
  private others: Map<Name, Local> | undefined = undefined;
  private templates: Map<TextLiteral, Template | undefined> | undefined = undefined;

  constructor(nameCount: number) {
    this.names = new Array(nameCount);
    this.locals = new Array(nameCount);
  }

  /** The local that the name declares or uses. */
  localOf(name: Name): Local | undefined {
    if (this.pending) this.catchUp();
    return name.id >= 0 && this.names[name.id] === name ? this.locals[name.id] : this.others?.get(name);
  }

  bind(name: Name, local: Local): void {
    const { id } = name;
    if (id >= 0 && id < this.names.length && (this.names[id] ?? name) === name) {
      this.names[id] = name;
      this.locals[id] = local;
    } else {
      this.others ??= new Map();
      this.others.set(name, local);
    }
  }

  allLocals(): Local[] {
    this.catchUp();
    const declared = this.locals.filter((local, id): local is Local => !!local && local.declaration === this.names[id]);
    for (const [name, local] of this.others ?? []) if (name === local.declaration) declared.push(local);
    return declared;
  }

  private catchUp(): void {
    const { pending } = this;
    this.pending = undefined;
    pending?.();
  }

  /** The local that the name declares. A call may ask for a parameter before its function has been resolved. */
  declaredBy(declaration: Name): Local {
    let local = this.localOf(declaration);
    if (!local) {
      local = {
        kind: "local",
        name: declaration.name,
        declaration,
        uses: 0,
        passed: undefined,
        visibleFrom: 0,
        visibleTo: 0,
        level: 0,
        params: undefined,
        hidden: undefined,
      };
      this.bind(declaration, local);
    }
    return local;
  }

  /** `print` interpolates even a plain string. All who ask get the same nodes, so their names are resolved once. */
  templateOf(literal: TextLiteral): Template | undefined {
    if (!literal.value.includes("{")) return undefined;
    this.templates ??= new Map();
    if (!this.templates.has(literal)) this.templates.set(literal, parseTemplate(literal));
    return this.templates.get(literal);
  }
}
