import { readFileSync } from "node:fs";

import js from "@eslint/js";
import globals from "globals";

// The scripts that are older than these checks.
const { exclude } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8"));

const writesMarkup = "Users' text must stay text: build elements, and set textContent.";

export default [
  { ignores: ["*", "!static/", "!.ci/", "!eslint.config.js", ...exclude] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-nested-ternary": "error",
      "no-new-func": "error",
      "no-restricted-properties": [
        "error",
        { property: "innerHTML", message: writesMarkup },
        { property: "outerHTML", message: writesMarkup },
        { property: "insertAdjacentHTML", message: writesMarkup },
      ],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  // The type check knows the browser's names and Django's, and reports any other.
  { files: ["static/**"], languageOptions: { globals: globals.browser }, rules: { "no-undef": "off" } },
  { files: [".ci/**", "eslint.config.js"], languageOptions: { globals: globals.node } },
];
