// ESLint 9 is the last that runs on the Node.js of Debian 12.

import js from "@eslint/js";
import globals from "globals";

const MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "createContextualFragment"];

export default [
    js.configs.recommended,
    {
        languageOptions: {globals: globals.browser},
        rules: {
            "curly": "error",
            "eqeqeq": "error",
            "no-eval": "error",
            "no-implied-eval": "error",
            "no-restricted-properties": ["error", ...MARKUP.map(property => ({property, message: "Build elements, so that a name stays text."}))],
            "no-shadow": "error",
            "no-var": "error",
            "prefer-const": "error"
        }
    },
    {
        files: ["web/src/main/resources/pages/api/*.js"],
        languageOptions: {sourceType: "script", globals: {SwaggerUIBundle: "readonly"}}
    }
];
