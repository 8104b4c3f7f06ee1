/** What a lens's terminal starts. The command line comes as JSON, so neither a shell nor the editor expands any of it. */
import { createRequire } from "node:module";

const { folder, words }: { folder: string; words: string[] } = JSON.parse(process.env.SHAPEC_RUN ?? "");
process.chdir(folder);
process.argv = [process.execPath, ...words];
createRequire(__filename)(words[0]);
