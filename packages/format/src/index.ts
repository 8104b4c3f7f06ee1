export { DEFAULT_WIDTH, type Formatted, format } from "./format.ts";
