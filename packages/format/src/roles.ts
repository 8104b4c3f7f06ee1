/** What the tree says of the tokens that can mean several things, such as `<`, `|` and `-`. */
import type { Span } from "@shapec/ir";
import { type Node, type SyntaxTree, T, type Token, walk } from "@shapec/syntax";

/**
 * `opens` and `closes` are for the bars of a closure and the angles of a type. A `body` is a brace that belongs to the
 * words before it, and `list` a bracket whose contents may be put on lines of their own.
 */
export type Role = "infix" | "prefix" | "postfix" | "opens" | "closes" | "body" | "list";

/** By the index of the token. */
export function rolesIn(tree: SyntaxTree, tokens: readonly Token[]): (Role | undefined)[] {
  const roles = new Array<Role | undefined>(tokens.length);

  /** The index of the first token that starts at the offset or after it. */
  function from(offset: number): number {
    let [low, high] = [0, tokens.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (tokens[middle].start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  function mark(index: number, role: Role, ...kinds: T[]): void {
    if (tokens[index] && (kinds.length === 0 || kinds.includes(tokens[index].kind))) roles[index] = role;
  }

  /** A node's span leaves out the parentheses around it. */
  function after({ end }: Span): number {
    let index = from(end);
    while (tokens[index]?.kind === T.CloseParen) index++;
    return index;
  }

  function between(left: Span, right: Span, role: Role): void {
    const index = after(left);
    if (tokens[index]?.start < right.start && tokens[index].kind > T.Semicolon) mark(index, role);
  }

  function angles(open: number, last: Span | undefined): void {
    if (tokens[open]?.kind !== T.Less || !last) return;
    mark(open, "opens");
    mark(after(last), "closes", T.Greater, T.Shr);
  }

  function visit(node: Node): void {
    if ("typeParams" in node) angles(from(node.name.end), node.typeParams.at(-1));
    const first = from(node.start);
    switch (node.kind) {
      case "binary":
      case "fuzzy":
        between(node.left, node.right, "infix");
        break;
      case "unionType":
      case "intersectionType":
      case "dynType":
        for (const [i, member] of node.members.slice(1).entries()) between(node.members[i], member, "infix");
        break;
      case "typeParam":
        for (const [i, bound] of node.bounds.slice(1).entries())
          if (tokens[after(node.bounds[i])]?.kind === T.Plus) between(node.bounds[i], bound, "infix");
        break;
      case "unary":
      case "reference":
      case "param":
      case "int":
      case "number":
        mark(first, "prefix", T.Minus, T.Bang, T.BangBang, T.Tilde, T.Amp);
        break;
      case "try":
        mark(after(node.operand), "postfix", T.Question);
        break;
      case "namedType":
        angles(from(node.start + node.name.length), node.args.at(-1));
        break;
      case "lambda":
        if (node.style === "pipe" && tokens[first]?.kind === T.Pipe) {
          mark(first, "opens");
          mark(node.params.length > 0 ? after(node.params[node.params.length - 1]) : first + 1, "closes", T.Pipe);
        }
        break;
      case "ifArm":
        mark(after(node.condition), "infix", T.Question);
        if (roles[after(node.condition)] === "infix") mark(after(node.body), "infix", T.Colon);
        else mark(from(node.body.start), "body", T.OpenBrace);
        break;
      case "if":
        if (node.otherwise && tokens[from(node.otherwise.start) - 1]?.kind === T.Else)
          mark(from(node.otherwise.start), "body", T.OpenBrace);
        break;
      case "match":
        mark(after(node.subject), "body", T.OpenBrace);
        break;
      case "function":
      case "for":
      case "while":
      case "handler":
        if (node.body) mark(from(node.body.start), "body", T.OpenBrace);
        if (node.kind === "function" && node.params.length > 0)
          mark(from(node.params[0].start) - 1, "list", T.OpenParen);
        break;
      case "call":
        mark(after(node.callee), "list", T.OpenParen);
        break;
      case "methodCall":
        mark(from(node.name.end), "list", T.OpenParen);
        break;
      case "annotation":
        mark(from(node.path[node.path.length - 1].end), "list", T.OpenParen);
        break;
      case "array":
      case "comprehension":
        mark(first, "list", T.OpenBracket);
        break;
    }
  }

  // A string is one token, whatever it interpolates.
  walk(tree, (node) => node.kind !== "template" && visit(node));
  return roles;
}
