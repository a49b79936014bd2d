// Whether a file is worth starting the server for. The server has the last word on what is XDM.
import { readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";

const MARK =
  /"meta:(?:xdm|enum"|intendedToExtend|extends|extensible|abstract|resourceType|altId|status"|immutableTags|class"|descriptors)|"xdm:[^"]+"\s*:\s*\{\s*"(?:type|title|description|\$ref)"|"xdm:sourceSchema"|"\$(?:id|ref)"\s*:\s*"https?:\\?\/\\?\/ns\.adobe\.com|"xdmMeta"/;
const COLLECTION = /schema\.(?:get)?postman\.com|"_postman_id"/;
const REGISTRY = /schemaregistry|\/tenant\/|\/rpc\/import/;
const FOREIGN = /"\$id"\s*:\s*"(?!\{)|"\$schema"\s*:\s*"(?![^"]*draft-06)/;

export function looksLikeXdm(path: string, text: string): boolean {
  if (COLLECTION.test(text) && REGISTRY.test(text)) return true;
  return path.endsWith(".xdm.json") || MARK.test(text) || (path.endsWith(".schema.json") && !FOREIGN.test(text));
}

const read = (path: string): Promise<string | undefined> => readFile(path, "utf8").catch(() => undefined);

/**
 * For a file without marks of its own: it is an XDM schema's example, its project's settings claim files,
 * or it is still blank and its project has settings.
 */
export async function isClaimed(path: string, isBlank = false): Promise<boolean> {
  const stem = /^(.+?)(?:\.schema)?\.(?:example|invalid)\b.*\.jsonl?$/.exec(basename(path))?.[1];
  const schemaPath = join(dirname(path), `${stem}.schema.json`);
  const schema = stem && (await read(schemaPath));
  if (schema && looksLikeXdm(schemaPath, schema)) return true;
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const settings = await read(join(folder, "xdm-lsp.toml"));
    if (settings !== undefined) return isBlank || /^\s*(?:include\s*=|\[?records\b)/m.test(settings);
    if (folder === dirname(folder)) return false;
  }
}
