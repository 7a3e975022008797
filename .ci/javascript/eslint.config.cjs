// The patterns are relative to the repository's root, from which .ci/lint-javascript runs ESLint.
const js = require("@eslint/js");
const globals = require("globals");

const PAGE = "service/consenso/apps/panel/static/*.js";
const SCRIPTS = ["tests/interop/node/*.js", ".ci/javascript/*.cjs"];

module.exports = [
  {
    files: [PAGE, ...SCRIPTS],
    linterOptions: { noInlineConfig: true },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: ["error", "always", { null: "ignore" }],
      "id-denylist": ["error", "one"],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-shadow": "error",
      "no-var": "error",
      "no-warning-comments": ["error", { terms: ["@ts-ignore", "@ts-nocheck", "@ts-expect-error"], location: "anywhere" }],
      "prefer-const": "error",
    },
  },
  {
    files: [PAGE],
    languageOptions: { sourceType: "module", globals: globals.browser },
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "AssignmentExpression[left.property.name=/^(inner|outer)HTML$/], CallExpression[callee.property.name='insertAdjacentHTML']",
          message: "A name or a comment would become markup. Build elements with dom.js.",
        },
      ],
    },
  },
  { files: SCRIPTS, languageOptions: { sourceType: "commonjs", globals: globals.node } },
];
