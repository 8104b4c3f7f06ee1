/** `check --portable`: warns of what runs here, but upstream's compiler refuses or reads differently. */

import type { Namespace } from "@shapec/resolve";
import { type Expr, walk } from "@shapec/syntax";
import type { StaticType } from "../model/static-type.ts";
import { checkAdditions } from "./additions.ts";
import { checkMeaning } from "./meaning.ts";
import { ModuleScope } from "./module-scope.ts";
import { checkRefused } from "./refused.ts";
import { checkRunTogether, checkSpelling } from "./spelling.ts";

export function checkPortability(file: Namespace, staticTypes: ReadonlyMap<Expr, StaticType>): void {
  if (file.library) return;
  for (const namespace of file.withDescendants()) {
    const scope = new ModuleScope(namespace, staticTypes);
    checkRunTogether(scope, namespace.items);
    for (const item of namespace.items) {
      walk(item, (node) => {
        scope.enter(node);
        checkSpelling(scope, node);
        checkRefused(scope, node);
        checkAdditions(scope, node);
        checkMeaning(scope, node);
        return node.kind !== "module";
      });
    }
  }
}
