export { FunctionCache, type Miss } from "./cache.ts";
export {
  type CacheReport,
  type CacheSettings,
  type CacheStats,
  Caches,
  DEFAULT_CACHE_MEBIBYTES,
  DEFAULT_FOLDER_MEBIBYTES,
  describeCaches,
} from "./caches.ts";
export { callCostOf, dependenciesOf, isStored, originOfCache } from "./code.ts";
export { StoredResults } from "./stored.ts";
