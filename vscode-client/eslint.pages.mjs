// For the scripts of the preview and the site. They share one scope, so tsc looks after their names.
import js from "@eslint/js";

export default [
  js.configs.recommended,
  { languageOptions: { sourceType: "script" }, rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] } },
];
