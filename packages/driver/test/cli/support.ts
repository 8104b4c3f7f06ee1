export * from "./built-cli.ts";
