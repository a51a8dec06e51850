export { type QueueFigures, queueFigures } from "./figures.js";
export { cancelRun } from "./lifecycle.js";
export { type RunSubmission, type SubmitOptions, submitRun } from "./submit.js";
export { startWorker, type Worker, type WorkerOptions } from "./worker.js";
