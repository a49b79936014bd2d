// What VS Code gives to the script of a webview.
declare function acquireVsCodeApi(): { postMessage(message: object): void; setState(state: object): void };
