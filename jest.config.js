const shared = {
  testEnvironment: "<rootDir>/test/support/environment.js",
  roots: ["<rootDir>/test"],
  extensionsToTreatAsEsm: [".ts"],
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
  transform: {
    "\\.ts$": ["ts-jest", { useESM: true, tsconfig: "<rootDir>/test/tsconfig.json" }],
  },
};

/** Suites that need more than `npm test` sets up: public data, a browser, or system packages. */
const SUITES = ["public", "browser", "system"];

export default {
  testTimeout: 120_000,
  maxWorkers: 2,
  workerIdleMemoryLimit: "1500MB",
  projects: [
    {
      ...shared,
      displayName: "unit",
      testMatch: ["<rootDir>/test/**/*.test.ts"],
      testPathIgnorePatterns: SUITES.map((suite) => `<rootDir>/test/${suite}/`),
    },
    ...SUITES.map((suite) => ({ ...shared, displayName: suite, testMatch: [`<rootDir>/test/${suite}/**/*.test.ts`] })),
  ],
};
