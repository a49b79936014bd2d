// Renders images/icon.svg to images/icon.png with the Chromium whose path is given.
import { readFileSync } from "node:fs";
import { argv } from "node:process";
import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: argv[2] });
const page = await browser.newPage({ viewport: { width: 256, height: 256 } });
await page.setContent(`<body style="margin: 0">${readFileSync("images/icon.svg", "utf8")}`);
await page.screenshot({ path: "images/icon.png", omitBackground: true });
await browser.close();
