// A Postman collection, and a sandbox on loopback.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Workbench } from "./workbench";

const code = new Workbench();
const card = { $id: "https://ns.adobe.com/acme/datatypes/card", title: "Card", type: "object" };
const forms: string[] = [];
const platform = createServer((request, response) => {
  request.on("data", (form: Buffer) => forms.push(form.toString()));
  const results = request.url?.includes("/datatypes") ? [{ ...card, properties: { fax: { type: "string" } } }] : [];
  request.on("end", () => response.end(JSON.stringify({ access_token: "token", results })));
});

async function answer(title: string, text: string): Promise<void> {
  await code.find(".quick-input-title", title).waitFor();
  await code.page.keyboard.type(text);
  await code.page.keyboard.press("Enter");
}

before(async () => {
  await new Promise<void>((listening) => platform.listen(0, "127.0.0.1", listening));
  const url = `http://127.0.0.1:${(platform.address() as AddressInfo).port}`;
  const raw = '{"type": "object",\n"properties": {"a": {"type": "long"} "b": {"type": "string"}}}';
  const request = { method: "POST", url: "{{base}}/tenant/datatypes", body: { mode: "raw", raw } };
  code.write("api.postman_collection.json", { info: { _postman_id: "1" }, item: [{ request }] });
  await code.start({ AEP_BASE_URL: url, AEP_TOKEN_URL: url });
});
after(async () => {
  await code.stop();
  platform.close();
});

test("mistakes in the body of a request are underlined", async () => {
  await code.open("api.postman_collection.json");
  await code.command("View: Toggle Word Wrap");
  await code.command("Problems: Focus on Problems View");
  for (const text of ['"long" is not', "comma"]) await code.find(".markers-panel .monaco-list-row", text).waitFor();
  await code.find(".squiggly-error").waitFor();
  await code.screenshot("collection");
});

test("Pull asks for the credentials once, and Compare uses them", async () => {
  await code.command("XDM: Pull from a Sandbox...");
  await answer("Pull from", "dev");
  await answer("organization", "org@AdobeOrg");
  await answer("client id", "client");
  await answer("client secret", "hush");
  await code.find(".notification-toast", "1 file added").waitFor();
  assert.match(readFileSync(join(code.folder, "data-types/card.json"), "utf8"), /"fax"/);
  assert.ok(existsSync(join(code.folder, "xdm-lsp.lock")));
  code.write("data-types/card.json", { ...card, properties: {} });
  code.write("api.postman_collection.json", {});
  await code.command("XDM: Compare with a Sandbox...");
  await answer("Compare with", "dev");
  await code.find(".view-line", /fax.*breaking/).waitFor();
  await code.screenshot("compare");
  assert.equal(forms.filter((form) => form.includes("client_secret=hush")).length, 2);
});
