/** Checks the metadata keys that a plugin declares, so that its passes can rely on their forms. */
import { error, isDeferred, type Metadata, type MetadataValue, note, type Span } from "@shapec/ir";
import type { ModulePass } from "../api/pass.ts";
import type { MetadataForm, Plugin } from "../api/plugin.ts";

const SIMPLE: Readonly<Record<string, readonly [wanted: string, test: (value: MetadataValue) => boolean]>> = {
  bool: ["a bool", (value) => typeof value === "boolean"],
  int: ["an int", Number.isInteger],
  number: ["a number", (value) => typeof value === "number"],
  string: ["a string", (value) => typeof value === "string"],
  any: ["anything", () => true],
};

/** Forms may not refer to themselves, and this is how that shows. */
const MAX_DEPTH = 32;

export function metadataCheck({ name, metadata: forms = {} }: Plugin): ModulePass {
  return {
    name: `${name}-metadata`,
    description: `checks the metadata keys ${Object.keys(forms).join(", ")}`,
    runOnModule(_module, { facts, report }): void {
      /** Whether it has the right form. */
      const check = (metadata: Metadata, span: Span): boolean => {
        const keys = Object.keys(forms).filter((key) => Object.hasOwn(metadata, key));
        const fault = keys.map((key) => faultOf(metadata[key], forms[key], key)).find(Boolean);
        if (fault) report(error("const-eval", fault, span, [note(`the plugin \`${name}\` declares this key`)]));
        return !fault;
      };
      for (const item of facts.items) {
        if (item.uses.filter((use) => !check(use.metadata, use.span)).length > 0) continue;
        for (const call of facts.calls.get(item) ?? []) check(call.metadata, call.span);
      }
    },
  };
}

/** A deferred value passes: it is checked at each call that resolves it. */
function faultOf(value: MetadataValue, form: MetadataForm, path: string): string | undefined {
  if (isDeferred(value)) return undefined;
  const mismatch = (wanted: string): string => `\`${path}\` must be ${wanted}, found ${describe(value)}`;
  if (typeof form === "string") return SIMPLE[form][1](value) ? undefined : mismatch(SIMPLE[form][0]);
  if ("oneOf" in form) {
    return form.oneOf.some((choice) => choice === value)
      ? undefined
      : mismatch(`one of ${form.oneOf.map(describe).join(", ")}`);
  }
  if ("listOf" in form) {
    if (!Array.isArray(value)) return mismatch("a list");
    return value.map((each, i) => faultOf(each, form.listOf, `${path}[${i}]`)).find(Boolean);
  }
  if (!isObject(value)) return mismatch("an object");
  const fields = value as Metadata;
  for (const [declared, inner] of Object.entries(form.fields)) {
    const key = declared.replace(/\?$/, "");
    const missing = key === declared ? `\`${path}\` has no \`${key}\`` : undefined;
    const fault = Object.hasOwn(fields, key) ? faultOf(fields[key], inner, `${path}.${key}`) : missing;
    if (fault) return fault;
  }
  const stray = Object.keys(fields).find((key) => ![key, `${key}?`].some((name) => Object.hasOwn(form.fields, name)));
  return stray === undefined ? undefined : `\`${path}\` has the key \`${stray}\`, which it may not have`;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function describe(value: MetadataValue): string {
  if (typeof value !== "object") return JSON.stringify(value);
  return value === null ? "None" : Array.isArray(value) ? "a list" : "an object";
}

/** What is wrong with a plugin's declarations, if anything. */
export function faultOfForms(forms: unknown): string | undefined {
  if (forms === undefined) return undefined;
  if (!isObject(forms)) return '`metadata` gives the form of each key, as in `metadata: { retries: "int" }`';
  const wrong = Object.keys(forms).find((key) => !isForm(forms[key], 0));
  const choices = `${Object.keys(SIMPLE).map(describe).join(", ")}, { oneOf }, { listOf } or { fields }`;
  return wrong === undefined ? undefined : `the form of the metadata key \`${wrong}\` must be ${choices}`;
}

function isForm(form: unknown, depth: number): boolean {
  if (!isObject(form)) return typeof form === "string" && Object.hasOwn(SIMPLE, form);
  if (depth > MAX_DEPTH) return false;
  if ("oneOf" in form) return Array.isArray(form.oneOf);
  if ("listOf" in form) return isForm(form.listOf, depth + 1);
  return isObject(form.fields) && Object.values(form.fields).every((field) => isForm(field, depth + 1));
}
