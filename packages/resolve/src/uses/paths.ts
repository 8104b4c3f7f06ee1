/** What `a::b::c` means. Each function reports what is wrong with the path, and then gives `BROKEN`. */
import { help, note } from "@shapec/ir";
import type { Name } from "@shapec/syntax";
import { checkVisible, opaqueMember, reportMissingMember } from "../items/imports.ts";
import { warnIfMisspelled } from "../items/library.ts";
import { type Namespace, type Space, type Spaces, wordsOf } from "../model/namespace.ts";
import { listNames, suggest } from "../model/suggest.ts";
import {
  BROKEN,
  CONSTRUCTORS,
  type EnumSymbol,
  type TypeSymbol,
  type ValueSymbol,
  type VariableSymbol,
  type VariantSymbol,
} from "../model/symbols.ts";
import { enumsWithVariant, hasLiteral, recordTypeOf } from "./type-names.ts";
import { OPAQUE_NAMES } from "./variables.ts";

export type PathTarget =
  | ValueSymbol
  | VariantSymbol
  | VariableSymbol
  | { readonly kind: "none" }
  /** `Type::name`, where that is not a variant. */
  | { readonly kind: "associated"; readonly owner: TypeSymbol; readonly name: Name };

/** What a literal or a pattern names; a string for the variants of Option and Result. */
export type RecordTarget = TypeSymbol | VariantSymbol | string;

/** A path of two segments or more. */
export function resolvePath(namespace: Namespace, segments: readonly Name[]): PathTarget {
  const { program } = namespace;
  const last = segments[segments.length - 1];
  const owner = resolveOwner(namespace, segments.slice(0, -1));
  if (owner === "Option" || owner === "Result") {
    if (last.name === "None" && owner === "Option") return { kind: "none" };
    if (CONSTRUCTORS.has(last.name) && (last.name === "Some") === (owner === "Option")) {
      return { kind: "builtin", name: last.name };
    }
    program.error("unknown-variant", `\`${owner}\` has no variant \`${last.name}\``, last);
    return BROKEN;
  }
  if (owner === BROKEN) return BROKEN;
  if (owner.kind === "opaque") {
    const member = opaqueMember(namespace, owner, last.name);
    if (member.kind === "opaque") warnIfMisspelled(program, owner.name, last);
    return member;
  }
  if (owner.kind === "namespace") {
    const found = member(namespace, owner, "variables", last) ?? member(namespace, owner, "values", last);
    if (!found) reportMissingMember(owner, last, ["values", "variables"]);
    return found ?? BROKEN;
  }
  const variant = variantOf(owner, last.name);
  return variant ?? { kind: "associated", owner, name: last };
}

export function variantOf(owner: TypeSymbol | undefined, name: string): VariantSymbol | undefined {
  const type = recordTypeOf(owner);
  return type?.kind === "enum" ? type.variants.get(name) : undefined;
}

function member<S extends Space>(user: Namespace, module: Namespace, space: S, name: Name): Spaces[S] | undefined {
  const found = module.members[space].get(name.name);
  if (!found) return undefined;
  if (!module.parent || space === "values" || space === "variables") checkVisible(user, module, name, found);
  return found.symbol;
}

/** The module or type that the segments name. */
function resolveOwner(namespace: Namespace, segments: readonly Name[]): Namespace | TypeSymbol | "Option" | "Result" {
  const [first] = segments;
  const word = first.name;
  const { program } = namespace;
  const type = namespace.find("types", word);
  const module = namespace.find("modules", word);
  let owner = module && (segments.length > 1 || type?.kind !== "enum") ? module : type;
  if (!owner) {
    if (segments.length === 1 && (word === "Option" || word === "Result")) return word;
    if (word === "std" || OPAQUE_NAMES.has(word)) owner = { kind: "opaque", name: word };
    else {
      const similar = suggest(program, first, namespace.visibleNames("types"), namespace.visibleNames("modules"));
      const advice = similar.length > 0 ? similar : [help(`if \`${word}\` is a module, import it with \`use\``)];
      program.error("undefined-name", `cannot find type or module \`${word}\``, first, advice);
      return BROKEN;
    }
  }
  for (const segment of segments.slice(1)) {
    if (owner.kind === "opaque") owner = { kind: "opaque", name: `${owner.name}::${segment.name}` };
    else if (owner.kind === "namespace") {
      const inner: Namespace | TypeSymbol | undefined =
        member(namespace, owner, "modules", segment) ?? member(namespace, owner, "types", segment);
      if (!inner) reportMissingMember(owner, segment, ["modules", "types"]);
      if (!inner) return BROKEN;
      owner = inner;
    } else {
      program.error("undefined-name", `\`${owner.decl.name.name}\` is a type, not a module`, segment);
      return BROKEN;
    }
  }
  return owner;
}

/** The path of a struct literal or of a variant's pattern. */
export function resolveRecord(namespace: Namespace, path: readonly Name[]): RecordTarget {
  const { program } = namespace;
  const last = path[path.length - 1];
  const words = wordsOf(path);
  if (namespace.findPath("types", words)) {
    const owner = resolveOwner(namespace, path);
    if (typeof owner !== "string" && owner.kind !== "namespace" && (owner.kind === "opaque" || hasLiteral(owner)))
      return owner;
  } else if (path.length === 1) {
    const similar = suggest(program, last, namespace.visibleNames("types"));
    program.error("undefined-name", `cannot find struct or variant \`${last.name}\``, last, similar);
    return BROKEN;
  } else {
    const resolved = resolvePath(namespace, path);
    if (resolved.kind === "variant" || resolved.kind === "opaque") return resolved;
    if (resolved.kind === "none" || resolved.kind === "builtin") return last.name;
    if (resolved.kind === "associated") {
      const type = recordTypeOf(resolved.owner);
      reportNotAssociated(namespace, type?.kind === "enum" ? type : (type?.layout.type ?? ""), last);
      return BROKEN;
    }
  }
  program.error("type-mismatch", `\`${words.join("::")}\` is not a struct or a variant`, last);
  return BROKEN;
}

/** A pattern may leave out its enum: that of the subject, else the only one in scope that has such a variant. */
export function resolvePattern(
  namespace: Namespace,
  path: readonly Name[],
  subject: TypeSymbol | undefined,
): RecordTarget {
  if (path.length > 1) return resolveRecord(namespace, path);
  const [{ name }] = path;
  const own = variantOf(subject, name);
  if (own) return own;
  if (CONSTRUCTORS.has(name) || name === "None") return name;
  const owners =
    recordTypeOf(namespace.find("types", name))?.kind === "struct" ? [] : enumsWithVariant(namespace, name);
  return (owners.length === 1 && owners[0].variants.get(name)) || resolveRecord(namespace, path);
}

/** `owner` is an enum, or the name that any other type has at run time. */
export function reportNotAssociated({ program }: Namespace, owner: EnumSymbol | string, name: Name): void {
  if (typeof owner === "string") {
    const methods = [...program.methods].filter(([, byType]) => byType.has(owner)).map(([method]) => method);
    const message = `${owner === "" ? "this type" : `\`${owner}\``} has no method \`${name.name}\``;
    program.error("undefined-name", message, name, suggest(program, name, methods));
    return;
  }
  const variants = [...owner.variants.keys()];
  program.error("unknown-variant", `enum \`${owner.decl.name.name}\` has no variant \`${name.name}\``, name, [
    note(variants.length > 0 ? `it has ${listNames(variants)}` : "it has none", owner.decl.name),
    ...suggest(program, name, variants),
  ]);
}
