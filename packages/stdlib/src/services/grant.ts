/** Every use of the outside world starts here, so that a host can refuse it and a user can deny it. */

import { fail, type Host, type ServiceName, type Services } from "@shapec/runtime/code";
import { READ_ONLY } from "./launch/refusals.ts";

export function granted(host: Host, name: ServiceName): Services {
  const services = host.services(name);
  return services.denied?.includes(name) ? fail(`this program is denied the \`${name}\` service`) : services;
}

export function grantedWriting(host: Host): Services {
  const services = granted(host, "files");
  return services.readOnly ? fail(READ_ONLY) : services;
}
