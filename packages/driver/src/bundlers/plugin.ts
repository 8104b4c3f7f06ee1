/** Lets JavaScript import a `.shape` file. The types say no more than a bundler needs, so using one needs not the other. */
import type { PluginBuild } from "esbuild";
import { setUpEsbuild } from "./esbuild.ts";
import { type BundlerOptions, loader } from "./load.ts";
import { vitePlugin } from "./vite.ts";

export interface BundlerPlugin {
  vite(options?: BundlerOptions): { name: string };
  esbuild(options?: BundlerOptions): { name: string; setup(build: unknown): void };
}

export const shapePlugin: BundlerPlugin = {
  vite: (options = {}) => vitePlugin(loader(options)),
  esbuild: (options = {}) => ({ name: "shapec", setup: (build: PluginBuild) => setUpEsbuild(build, loader(options)) }),
};
