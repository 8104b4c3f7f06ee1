/** `check --portable`: warns of what runs here, but upstream's compiler refuses or reads differently. */
import { walk } from "@shapec/syntax";
import type { Namespace } from "../model/namespace.ts";
import { checkMeaning } from "./meaning.ts";
import { checkRefused } from "./refused.ts";
import { checkRunTogether, checkSpelling } from "./spelling.ts";
import { Survey } from "./survey.ts";

export function checkPortability(file: Namespace): void {
  if (file.library) return;
  for (const namespace of file.withDescendants()) {
    const survey = new Survey(namespace);
    checkRunTogether(survey, namespace.items);
    for (const item of namespace.items) {
      walk(item, (node) => {
        survey.enter(node);
        checkSpelling(survey, node);
        checkRefused(survey, node);
        checkMeaning(survey, node);
        return node.kind !== "module";
      });
    }
  }
}
