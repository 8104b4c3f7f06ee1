/** Set up once for a run of the tests: a folder for the build that they share, and for the files that they write. */
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setup({ provide }) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "shapec-test-")));
  provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true });
}
