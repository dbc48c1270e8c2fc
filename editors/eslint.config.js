// Paths start from the project's root, where `npm run lint` runs ESLint.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  { files: ["editors/**"], languageOptions: { globals: globals.node } },
  { files: ["src/app/watch/page/**", "editors/tests/**"], languageOptions: { globals: globals.browser } },
  {
    // A script's text must never become markup.
    files: ["src/app/watch/page/**"],
    rules: {
      "no-restricted-syntax": ["error", "Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML)$/]"],
    },
  },
];
