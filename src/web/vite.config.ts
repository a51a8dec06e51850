import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let a proxy serve Voltlane below any path.
  base: "./",
  worker: { format: "es" },
  build: {
    outDir: "../../dist/web",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    license: { fileName: "third-party-licenses.md" },
    // MapLibre alone is over 1 MB. It is a chunk of its own, loaded after the page shows.
    chunkSizeWarningLimit: 1500,
    reportCompressedSize: false,
  },
});
