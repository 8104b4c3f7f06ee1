/** The part of the address after `#`: a function's name, and after `?inlined=` another whose copy in it is wanted. */

export interface Address {
  readonly name: string;
  readonly inlined?: string;
}

/** The browser would itself go to an element of that name, or to the top. An `@`, as in the IR, keeps it from that. */
export function addressOf({ name, inlined }: Address): string {
  const collides = /^(?:top$|cursor-|@)/i.test(name) || document.getElementById(name) !== null;
  const copy = inlined === undefined ? "" : `?inlined=${encodeURIComponent(inlined)}`;
  return `#${collides ? "@" : ""}${encodeURIComponent(name)}${copy}`;
}

export function currentAddress(): Address {
  const [name, inlined] = location.hash.replace(/^#@?/, "").split("?inlined=").map(decoded);
  return { name, inlined };
}

function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}
