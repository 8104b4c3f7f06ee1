/** Every use of the outside world starts here, so that a host can refuse it and a user can deny it. */
import { fail, type Host, type ServiceName, type Services } from "@shapec/runtime/code";

export function granted(host: Host, name: ServiceName): Services {
  const services = host.services(name);
  return services.denied?.includes(name) ? fail(`this program is denied the \`${name}\` service`) : services;
}
