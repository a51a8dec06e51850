import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

/** A folder of src/ imports only from those before it. */
const LAYERS = ["twin", "formats", "grid", "traffic", "capacity", "studies", "store", "jobs", "gis", "api", "cli"];
const LIBRARY = LAYERS.slice(0, LAYERS.indexOf("store"));

const folders = (names) => `(^|/)\\.\\./(${names.join("|")})/`;
const restrict = (folder, patterns) => ({
  files: [`src/${folder}/**`],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

const layerRules = LAYERS.map((layer, at) =>
  restrict(layer, [
    { regex: folders([...LAYERS.slice(at + 1), "web"]), message: `src/${layer} imports only from lower layers.` },
    ...(LIBRARY.includes(layer)
      ? [
          {
            regex: "^((node:)?fs(/.*)?|pg|@prisma/.*|graphql.*|type-graphql)$",
            message: "The library may not import the file system, the database or GraphQL.",
          },
        ]
      : []),
  ]),
);

export default ts.config(
  { ignores: ["dist", "coverage", ".voltlane", "src/store/generated"] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true, argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["src/**/*.{ts,tsx}", "bench/**/*.ts", "scripts/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  { files: ["src/web/**", "test/browser/**"], languageOptions: { globals: globals.browser } },
  ...layerRules,
  restrict("web", [{ regex: folders(LAYERS), message: "The dashboard is only a client of the public API." }]),
);
