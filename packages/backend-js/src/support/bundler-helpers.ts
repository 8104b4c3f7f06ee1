/**
 * A thread is started from the text of the module's functions. A bundler may have added calls of its own helpers to that
 * text, to keep functions' names or to define fields for an older target, and the helpers stay behind. This finds what
 * the bundler calls them, from what it has made of a sample.
 */
export function bundlerHelpers(): string {
  const text = String(helperSample);
  const name = /([\w$]+)\([\w$]+,\s*["'`]sampleFunction/.exec(text)?.[1];
  const field = /([\w$]+)\(this,\s*["'`]sampleField/.exec(text)?.[1];
  const naming = '(target, value) => Object.defineProperty(target, "name", { value, configurable: true })';
  const defining =
    "(target, key, value) => (Object.defineProperty(target, key, { value, configurable: true, enumerable: true, writable: true }), value)";
  return `${name ? `var ${name} = ${naming};` : ""}${field ? `var ${field} = ${defining};` : ""}`;
}

function helperSample(): unknown {
  function sampleFunction(): void {}
  class Sample {
    sampleField = 0;
  }
  return [sampleFunction, sampleFunction, Sample];
}
