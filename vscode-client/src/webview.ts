// The frame of the preview. Its policy lets nothing be loaded, and nothing run but the script with the nonce.

export interface Rendered {
  title: string;
  html: string;
  style: string;
  script: string;
}

export function webviewPage({ style, script }: Rendered, nonce: string): string {
  const own = `'nonce-${nonce}'`;
  const policy = `default-src 'none'; script-src ${own}; style-src ${own}; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style nonce="${nonce}">${style}</style>
</head>
<body class="preview"><main id="main"></main><script nonce="${nonce}">${script}</script></body>
</html>`;
}

const BLOCK = /<tbody>\n<tr id="field:.*?<\/tbody>/gs;

/** A table of 8,000 fields takes a second to parse, so blocks of rows that the page has already are left out. */
export function withoutSameBlocks(html: string, shown: string): string {
  const olds = shown.match(BLOCK) ?? [];
  let index = 0;
  return html.replace(BLOCK, (block) => (block === olds[index++] ? "<tbody data-same></tbody>" : block));
}
