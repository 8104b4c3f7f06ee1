// For each `import * as`, esbuild defines a getter for every export as the bundle loads. The runtime has over a thousand
// exports, and that took a third of the start-up. This makes each namespace a plain object, built at its first use.
// It means the same as long as no export is assigned to, and no namespace is used before the bundle has loaded.
const NAMESPACE = /var\s+(\w+_exports\d*)\s*=\s*\{\s*\};\s*__export\(\s*\1,\s*\{([^{}]*)\}\s*\);/g;

/** `entry` is the namespace of the bundle's own exports, which stays as it is. */
export function withLazyNamespaces(bundle, entry) {
  const functions = new Map();
  const rest = bundle.replace(NAMESPACE, (whole, name, getters) => {
    if (name === entry) return whole;
    const members = getters.replace(/\(\s*\)\s*=>/g, "");
    functions.set(name, `function ${name}() { return ${name}.object ??= { __proto__: null, ${members} }; }\n`);
    return "";
  });
  if (functions.size === 0) throw new Error("esbuild no longer writes namespaces in the way that this expects");
  return (
    rest.replace(new RegExp(`\\b(${[...functions.keys()].join("|")})\\b`, "g"), "$1()") +
    [...functions.values()].join("")
  );
}
